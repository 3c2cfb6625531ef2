"""Runs each fault on its own case, and fails unless a wrong answer gives every one away."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import faults

HERE = Path(__file__).resolve().parent
VECTORS = HERE.parents[1] / "test-vectors"
# Programs that give no answer, and a vector and a check of §23.2 to try them on.
SILENT = ["input(); raise SystemExit(1)", "input(); print('expected')"]
CONTROLS = [("seeds", "derive-label", False), ("fedv", "fresh-ttp", True)]


@dataclass(frozen=True)
class Outcome:
    failed: bool
    answered: bool
    detail: str

    @property
    def caught(self) -> bool:
        return self.failed and self.answered


@cache
def vector_file(group: str) -> dict[str, Any]:
    file: dict[str, Any] = json.loads((VECTORS / f"{group}.json").read_text(encoding="utf-8"))
    return file


def run(runner: str, group: str, name: str, fresh: bool, command: list[str]) -> Outcome:
    case_id = f"{group}/{name}"
    with tempfile.TemporaryDirectory() as folder:
        if not fresh:
            # The runner reads all that it is given, which takes longer than most cases do.
            file = vector_file(group)
            alone = file | {"cases": [case for case in file["cases"] if case["id"] == case_id]}
            (Path(folder) / f"{group}.json").write_text(json.dumps(alone), encoding="utf-8")
        source, path = ["--fresh"] if fresh else ["--vectors", folder], Path(folder) / "report"
        flags = [*source, "--case", case_id, "--fail-fast", "--json", str(path)]
        done = subprocess.run([runner, "conform", *flags, "--", *command], capture_output=True)
        if not path.exists():
            return Outcome(False, False, f"{case_id}: no report: {done.stderr.decode().strip()}")
        (case,) = json.loads(path.read_text(encoding="utf-8"))["cases"]
    if case["status"] != "failed" or done.returncode != 1:
        return Outcome(False, False, f"{case_id}: {case['status']}, exit status {done.returncode}")
    if not case["answered"]:
        return Outcome(True, False, f"{case_id}: not a wrong answer: {case['difference']}")
    remark = case["difference"] if fresh else case["mistake"]
    return Outcome(True, True, f"{case_id}  [{remark}]" if remark else case_id)


def main() -> int:
    known = faults.load()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runner", help="the path of the program sfedv")
    parser.add_argument("names", nargs="*", help="the faults to run [default: all]")
    arguments = parser.parse_args()
    names = arguments.names or list(known)
    if unknown := set(names) - set(known):
        parser.error(f"no such fault: {', '.join(sorted(unknown))}")

    for program in SILENT:
        for control in CONTROLS:
            outcome = run(arguments.runner, *control, [sys.executable, "-c", program])
            if outcome.answered or not outcome.failed:
                sys.exit(f"the program {program!r} must fail with no answer: {outcome.detail}")

    def attempt(name: str) -> Outcome:
        fault, adapter = known[name], [sys.executable, str(HERE / "adapter.py"), "--fault", name]
        return run(arguments.runner, fault.group, fault.case, fault.fresh, adapter)

    caught = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for name, outcome in zip(names, pool.map(attempt, names), strict=True):
            caught += outcome.caught
            verdict = "caught" if outcome.caught else "MISSED"
            print(f"{verdict}  {name:34}  {outcome.detail}", flush=True)
    print(f"{caught} of {len(names)} faults caught")
    return 0 if names and caught == len(names) else 1


if __name__ == "__main__":
    sys.exit(main())
