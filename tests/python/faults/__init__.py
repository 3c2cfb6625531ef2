"""Plausible wrong implementations: each is one edit to the package, made as it is imported."""

import sys
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Fault:
    group: str
    module: str
    right: str
    wrong: str
    case: str | None = None

    def source(self) -> str:
        """The module's text, with the fault in it."""
        text = (HERE.parent / "pysfedv" / f"{self.module}.py").read_text(encoding="utf-8")
        if text.count(self.right) != 1:
            raise LookupError(f"{self.module}.py does not hold {self.right!r} exactly once")
        return text.replace(self.right, self.wrong)


def load() -> dict[str, Fault]:
    return {
        name: Fault(**members)
        for path in sorted(HERE.glob("*.toml"))
        for name, members in tomllib.loads(path.read_text(encoding="utf-8")).items()
    }


def install(fault: Fault) -> None:
    """Must run before the package is imported."""

    class Loader(SourceFileLoader):
        # This goes around the bytecode cache, so a fault never outlives its process.
        def get_code(self, fullname: str) -> CodeType:
            return compile(fault.source(), self.path, "exec")

    class Finder:
        def find_spec(
            self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
        ) -> ModuleSpec | None:
            if name != "pysfedv." + fault.module.replace("/", "."):
                return None
            spec = PathFinder.find_spec(name, path)
            if spec is not None and spec.origin is not None:
                spec.loader = Loader(name, spec.origin)
            return spec

    sys.meta_path.insert(0, Finder())
