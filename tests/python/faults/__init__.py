"""Plausible wrong implementations: each is one edit to the package, made as it is imported."""

import os
import sys
import tomllib
from collections.abc import Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import NamedTuple

# Hundreds of processes import this, so it does without pathlib.
HERE = os.path.dirname(os.path.abspath(__file__))


def read(*path: str) -> str:
    with open(os.path.join(HERE, *path), encoding="utf-8") as file:
        return file.read()


class Fault(NamedTuple):
    group: str
    case: str
    module: str
    right: str
    wrong: str

    @property
    def fresh(self) -> bool:
        """Whether its case is a check of §23.2. No vector reaches this module."""
        return self.module == "eval/fresh"

    def source(self) -> str:
        """The module's text, with the fault in it."""
        text = read("..", "pysfedv", f"{self.module}.py")
        if text.count(self.right) != 1:
            raise LookupError(f"{self.module}.py does not hold {self.right!r} exactly once")
        return text.replace(self.right, self.wrong)


def texts() -> Iterator[str]:
    return (read(name) for name in sorted(os.listdir(HERE)) if name.endswith(".toml"))


def load() -> dict[str, Fault]:
    # As one document, in which a name that is used twice is an error.
    return {name: Fault(**members) for name, members in tomllib.loads("\n".join(texts())).items()}


def find(name: str) -> Fault | None:
    """Parses just this fault's table, since parsing all takes longer than most cases do."""
    for text in texts():
        if table := text.partition(f"\n[{name}]\n")[2]:
            return Fault(**tomllib.loads(table.partition("\n\n[")[0]))
    return None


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
