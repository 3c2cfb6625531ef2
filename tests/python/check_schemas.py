"""Checks the vector files against their schemas, and the rules that a schema cannot state."""

import copy
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match
from jsonschema.protocols import Validator
from jsonschema.validators import extend
from referencing import Registry
from referencing.jsonschema import DRAFT202012

ROOT = Path(__file__).resolve().parents[2]
VECTORS = ROOT / "test-vectors"
LEAST_CASES = 500
LEAST_INVALID = 100
SIZE_LIMIT = 10_000_000

Json = dict[str, Any]

# Each sets one member of a valid `function_vector` case, or removes it if the value is None.
DAMAGE: dict[str, tuple[list[str], object]] = {
    "an integer as a JSON number in a request": (["request", "weights"], [1]),
    "an integer as a JSON number in an answer": (["response", "length"], 4),
    "an integer with a leading zero": (["response", "length"], "04"),
    "a count as a string": (["request", "samples"], "1"),
    "a request without a member": (["request", "client"], None),
    "an answer without a member": (["response", "entries"], None),
    "an unknown operation": (["request", "op"], "guess"),
    "an unknown verdict": (["verdict"], "acceptable"),
    "a valid case with an error": (["error"], "shape"),
    "a valid case without an answer": (["response"], None),
}


def read(path: Path) -> Json:
    document: Json = json.loads(path.read_text(encoding="utf-8"))
    return document


def asks_nothing(branch: object, case: object) -> bool:
    """Whether the branch is only for another operation than that of the case."""
    match branch, case:
        case (
            {"if": {"properties": {"request": {"properties": {"op": {"const": named}}}}}, **rest},
            {"request": {"op": str(found)}},
        ):
            return named != found and set(rest) == {"then"}
    return False


def all_of(validator: Validator, branches: list[object], case: object, schema: Json) -> object:
    """The keyword `allOf`, without the time that it takes to try every operation's `if`."""
    left = [True if asks_nothing(branch, case) else branch for branch in branches]
    return Draft202012Validator.VALIDATORS["allOf"](validator, left, case, schema)


def file_validator() -> Validator:
    schemas = {path.stem: read(path) for path in (VECTORS / "schemas").glob("*.json")}
    for schema in schemas.values():
        Draft202012Validator.check_schema(schema)
        # The library would go back to its own class wherever it met this member.
        del schema["$schema"]
    resources = [(s["$id"], DRAFT202012.create_resource(s)) for s in schemas.values()]
    quick: type[Validator] = extend(Draft202012Validator, {"allOf": all_of})
    return quick(schemas["vectors"], registry=Registry().with_resources(resources))


def schema_problems(validator: Validator, files: dict[str, Json]) -> Iterator[str]:
    for name, file in files.items():
        for error in validator.iter_errors(file):
            cause = best_match([error])
            yield f"{name}: {cause.json_path}: {cause.message[:200]}"


def rule_problems(files: dict[str, Json]) -> Iterator[str]:
    spec = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "spec").glob("*.md"))
    sections = set(re.findall(r"^#+ ([0-9]+(?:\.[0-9]+)?)\.? ", spec, re.MULTILINE))
    for name, file in files.items():
        if file["group"] != name:
            yield f"{name}: the group is named {file['group']}"
        used = {flag for case in file["cases"] for flag in case["flags"]}
        for flag in sorted(used - set(file["flags"])):
            yield f"{name}: the flag {flag} is not explained"
        for flag in sorted(set(file["flags"]) - used):
            yield f"{name}: the flag {flag} is not used"
        for case in file["cases"]:
            if not case["id"].startswith(f"{name}/"):
                yield f"{case['id']}: the id does not begin with {name}/"
            if case["spec"] not in sections:
                yield f"{case['id']}: the specification has no §{case['spec']}"
    ids = Counter(case["id"] for file in files.values() for case in file["cases"])
    yield from (f"{name}: the id occurs {count} times" for name, count in ids.items() if count > 1)


def size_problems(files: dict[str, Json]) -> Iterator[str]:
    verdicts = Counter(case["verdict"] for file in files.values() for case in file["cases"])
    size = sum(path.stat().st_size for path in VECTORS.rglob("*") if path.is_file())
    print(f"{verdicts.total()} cases, {verdicts['invalid']} of them invalid, in {size:,} bytes")
    if verdicts.total() < LEAST_CASES:
        yield f"there are fewer than {LEAST_CASES} cases"
    if verdicts["invalid"] < LEAST_INVALID:
        yield f"there are fewer than {LEAST_INVALID} invalid cases"
    if size >= SIZE_LIMIT:
        yield f"the files are not under {SIZE_LIMIT:,} bytes"


def damage_problems(validator: Validator, file: Json) -> Iterator[str]:
    sound = next(
        case
        for case in file["cases"]
        if case["verdict"] == "valid" and case["request"]["op"] == "function_vector"
    )
    if not validator.is_valid(file | {"cases": [sound]}):
        yield "the schema rejects the case before it is damaged"
    for name, ((*parents, member), value) in DAMAGE.items():
        case = place = copy.deepcopy(sound)
        for parent in parents:
            place = place[parent]
        if value is None:
            del place[member]
        else:
            place[member] = value
        if validator.is_valid(file | {"cases": [case]}):
            yield f"the schema accepts {name}"


def main() -> int:
    validator = file_validator()
    files = {path.stem: read(path) for path in sorted(VECTORS.glob("*.json"))}
    # The other checks rely on the form that the schema gives.
    problems = [*schema_problems(validator, files)] or [
        *rule_problems(files),
        *size_problems(files),
        *damage_problems(validator, files["function-vectors"]),
    ]
    for problem in problems:
        print(problem)
    if not problems:
        print(f"{len(files)} files are sound, and {len(DAMAGE)} damaged cases were rejected")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
