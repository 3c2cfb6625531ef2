"""Finds every division in builds of the constant-time harness, and compares them with a list.

Memcheck does not see that a division takes a time that depends on its operands. A division is
named by the source that it was compiled from.

Usage: divisions.py LIST [PREFIX PROGRAM]..., where PREFIX + "objdump" reads PROGRAM.
"""

import re
import subprocess
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
CONTROLS = "tests/constant_time/controls.rs"
# Of integers and of floats, on x86-64 and aarch64.
INSTRUCTION = re.compile(r"(v|f|fi|i|s|u)?(div\w*|prem1?)")
# What compilers call where the processor has no instruction, as for 128 bits.
HELPER = re.compile(r"__u?(div|mod|divmod)[a-z]{2}[34]\b|fmodf?\b")
# The standard library's operators on integers. What they divide is up to their caller.
OPERATOR = re.compile(
    r"core/src/(internal_macros|ops/arith|num/(imp/)?(u?int_\w+|mod|nonzero|wrapping))\.rs"
)


class Division(NamedTuple):
    file: str
    # The line's text in this repository, and nothing in a library. If the compiler gave the
    # instruction no line, "in " and its function.
    code: str
    is_call: bool


class Instruction(NamedTuple):
    address: str
    mnemonic: str
    # The address that it names, if any.
    target: str
    function: str
    function_address: str


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def instructions(prefix: str, program: str) -> Iterator[Instruction]:
    text = output(prefix + "objdump", "--disassemble", "--demangle", "--no-show-raw-insn", program)
    for start, name, body in re.findall(r"^0*(\w+) <(.*)>:\n((?:.+\n)*)", text, re.M):
        for address, mnemonic, operands in re.findall(r"^ *(\w+):\t(\S+)(.*)", body, re.M):
            target = re.search(r"(\w+) <", operands)
            yield Instruction(address, mnemonic, target[1] if target else "", name, start)


def places(prefix: str, program: str, found: list[Instruction]) -> list[list[tuple[str, str]]]:
    """For each instruction, its file and line and then those of the calls that were inlined."""
    addresses = (instruction.address for instruction in found)
    text = output(prefix + "addr2line", "--addresses", "--inlines", "-e", program, "0", *addresses)
    stacks = re.split(r"^0x\w+\n", text, flags=re.M)[2:]
    return [re.findall(r"^(.*):(\d*)[^:\n]*$", stack, re.M) for stack in stacks]


def is_own(file: str) -> bool:
    return file.startswith((f"{ROOT}/src/", f"{ROOT}/tests/"))


def describe(file: str, line: str, function: str) -> tuple[str, str]:
    name = file.removeprefix(f"{ROOT}/")
    if line in ("", "0"):
        return name, f"in {function}"
    if is_own(file):
        return name, Path(file).read_text("utf-8").splitlines()[int(line) - 1].strip()
    return name, ""


def divisions(prefix: str, program: str) -> list[Division]:
    code = list(instructions(prefix, program))
    # A call may go through a table of addresses, which the loader fills in.
    table = output(prefix + "objdump", "--dynamic-reloc", program)
    slots = re.findall(r"^0*(\w+) R_\w+ +(?:\*ABS\*\+0x0*)?(\w+)", table, re.M)
    helpers = {one.function_address for one in code if HELPER.match(one.function)}
    while True:
        helpers |= {slot for slot, value in slots if value in helpers or HELPER.match(value)}
        found = [
            one
            for one in code
            if one.function_address not in helpers
            and (one.target in helpers or INSTRUCTION.fullmatch(one.mnemonic))
        ]
        named, operators = [], set()
        for one, stack in zip(found, places(prefix, program, found), strict=True):
            own = [place for place in stack if is_own(place[0])]
            place = next(iter(own or [p for p in stack if not OPERATOR.search(p[0])]), None)
            if place:
                named.append(Division(*describe(*place, one.function), one.target in helpers))
            else:
                operators.add(one.function_address)
        if not operators:
            return named
        # An operator that was not inlined is a helper too.
        helpers |= operators


def read_list(path: Path) -> dict[tuple[str, str], int | None]:
    """Each entry, with the most divisions that it may cover in one build."""
    tables = tomllib.loads(path.read_text("utf-8"))
    entries = tables["public"] + tables["outside"]
    if not all(entry.get("reason") for entry in entries):
        sys.exit(f"{path}: every entry needs its reason")
    most: dict[tuple[str, str], int | None] = {}
    for entry in entries:
        for code in entry.get("code", [""]):
            is_own_pattern = entry["file"].startswith("src/") and code.startswith("in ")
            most[entry["file"], code] = entry.get("most", 1 if is_own_pattern else None)
    return most


def covers(entry: tuple[str, str], division: Division) -> bool:
    file, code = entry
    is_same = fnmatchcase(division.code, code) if code.startswith("in ") else code == division.code
    return fnmatchcase(division.file, file) and is_same


def main(path: Path, builds: list[str]) -> int:
    entries, faults, used = read_list(path), set(), set()
    for prefix, program in zip(builds[::2], builds[1::2], strict=True):
        found, caught = divisions(prefix, program), set()
        counts: Counter[tuple[str, str]] = Counter()
        for division in found:
            covering = {entry for entry in entries if covers(entry, division)}
            counts.update(covering)
            if not covering and division.file == CONTROLS:
                caught.add(division.is_call)
            elif not covering:
                faults.add(f"not in {path}: {division.file}: {division.code}")
        for (file, code), count in counts.items():
            used.add((file, code))
            if count > (entries[file, code] or count):
                faults.add(f"{count} divisions, more than {path} allows: {file}: {code}")
        if caught != {False, True}:
            faults.add(f"{program}: a division of {CONTROLS} was not caught")
        print(f"{program}: {len(found)} divisions")
    # Another compiler may do without some, so this is no fault.
    for file, code in sorted(entries.keys() - used):
        print(f"note: in {path}, and in no build: {file}: {code}")
    for fault in sorted(faults):
        print("FAIL", fault)
    if not faults:
        print("ok   every division is listed, but for the controls, which were caught")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
