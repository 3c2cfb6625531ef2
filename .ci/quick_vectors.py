"""Copies vector files to another folder, without the cases that are slow under emulation."""

import json
import sys
from pathlib import Path
from typing import Any

# These operations run a Setup or an Enc, and under agt22 that takes thousands of multiplications.
COSTLY = {"iteration", "products", "train", "issue", "issue_each", "encrypt"}
# This one stays, so that every algorithm of agt22 is run.
KEPT = "agt22/bare-smallest"


def is_slow(case: dict[str, Any]) -> bool:
    op, scheme = case["request"].get("op"), case["request"].get("scheme")
    runs_agt22 = op == "agt22" or (scheme == "agt22" and op in COSTLY)
    return "Slow" in case["flags"] or (runs_agt22 and case["id"] != KEPT)


def main(source: Path, destination: Path) -> None:
    left_out = 0
    for path in source.glob("*.json"):
        group = json.loads(path.read_text(encoding="utf-8"))
        quick = [case for case in group["cases"] if not is_slow(case)]
        left_out += len(group["cases"]) - len(quick)
        if quick:
            (destination / path.name).write_text(json.dumps(group | {"cases": quick}))
    print(f"{left_out} slow cases are left out; --all runs them")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
