"""Copies vector files to another folder, without the slow cases.

Usage: quick_vectors.py SOURCE DESTINATION [LIST]; LIST has the ids of more cases to leave out.
"""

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


def main(source: Path, destination: Path, listing: Path | None = None) -> None:
    lines = listing.read_text(encoding="utf-8").splitlines() if listing else []
    listed, left_out = {line for line in lines if not line.startswith("#")}, set()
    for path in source.glob("*.json"):
        group = json.loads(path.read_text(encoding="utf-8"))
        left_out |= {case["id"] for case in group["cases"] if is_slow(case) or case["id"] in listed}
        if quick := [case for case in group["cases"] if case["id"] not in left_out]:
            (destination / path.name).write_text(json.dumps(group | {"cases": quick}))
    if unknown := listed - left_out:
        sys.exit(f"{listing}: no such case: {', '.join(sorted(unknown))}")
    print(f"{len(left_out)} slow cases are left out; --all runs them")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
