"""Checks the accounting of §19.4, as the program under test does it, against OpenDP."""

import argparse
import json
import math
import subprocess
import sys
from collections.abc import Iterator
from itertools import product
from typing import Any

from opendp.combinators import make_zCDP_to_approxDP
from opendp.domains import atom_domain, vector_domain
from opendp.measurements import make_gaussian, make_user_measurement
from opendp.measures import zero_concentrated_divergence
from opendp.metrics import absolute_distance, l2_distance
from opendp.mod import enable_features

Json = dict[str, Any]

# Past these ends the two differ by design. OpenDP tries no order below 1.01, which is the best
# for a huge ε or a δ near 1; and for a tiny ε, one unit of rho is more than 0.01% of it.
EPSILONS = ["0.001", "0.01", "0.1", "0.5", "1", "2", "4", "8", "20", "100", "1000"]
DELTAS = ["1e-18", "1e-12", "1e-9", "1e-6", "1e-5", "1e-3", "0.01", "0.5"]
# Rows, features and source columns: the least plan, a usual one, one with text, and the largest.
# A weighted label has t = 1, 3, 2 and 45 in them.
PLANS = [
    (1, [0], [0]),
    (569, [10, 20], [10, 20]),
    (50_000, [40, 0, 7], [3, 0, 5]),
    (2**24, [4000, 95], [4000, 95]),
]
# OpenDP computes in binary64 and rounds against itself.
ROUNDING = 1 + 1e-14
NEARLY_LARGEST = 1.0001
CONTROL = 1.01


def ask(runner: str, requests: list[Json]) -> list[Json]:
    lines = "".join(json.dumps(request) + "\n" for request in requests)
    done = subprocess.run([runner, "eval"], input=lines, capture_output=True, text=True, check=True)
    answers: list[Json] = [json.loads(line) for line in done.stdout.splitlines()]
    for request, answer in zip(requests, answers, strict=True):
        if "error" in answer:
            sys.exit(f"{request} was refused: {answer}")
    return answers


def allows(rho: float, budget: Json) -> bool:
    """Whether OpenDP finds that rho-zCDP is within the budget."""
    space = atom_domain(T=int), absolute_distance(T=int)
    stated = make_user_measurement(*space, zero_concentrated_divergence(), int, lambda _: rho)
    delta: float = make_zCDP_to_approxDP(stated).map(1).delta(float(budget["epsilon"]))
    return delta <= float(budget["delta"]) * ROUNDING


def headroom(rho: float, budget: Json) -> float:
    """How far, as a share of rho, the largest value that OpenDP allows is above it."""
    low, high = 1.0, 2.0
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if allows(rho * middle, budget) else (low, middle)
    return high - 1


def spent(scale: float, sensitivity: float) -> float:
    """The rho that OpenDP charges for discrete Gaussians on a vector of integers."""
    space = vector_domain(atom_domain(T="i64")), l2_distance(T=float)
    rho: float = make_gaussian(*space, scale).map(sensitivity)
    return rho


def budget_problems(rho: float, budget: Json) -> Iterator[str]:
    if not allows(rho, budget):
        yield f"OpenDP refuses rho = {rho}"
    if allows(rho * NEARLY_LARGEST, budget):
        yield f"OpenDP allows 0.01% more than rho = {rho}"
    if allows(rho * CONTROL, budget):
        yield "the control, a rho that is 1% too large, was not refused"


def scale_problems(rho: float, sources: list[int], weighted: bool, plan: Json) -> Iterator[str]:
    t = max(1, math.isqrt(sum(sources) // 2)) if weighted else 1
    row_bound = (sum(sources) + 1 + t * t) * 4 ** plan["bits"]
    # §19.3 bounds the weighted squares of the whole matrix, where an entry off the diagonal counts
    # twice. The cost is linear in those squares, so it is greatest with all of them of one kind.
    kinds = [("deviation", 2, 1), ("diagonal_deviation", 1, 1)]
    if weighted:
        kinds += [("label_deviation", 2, t), ("label_diagonal_deviation", 1, t * t)]
    for name, copies, weight in kinds:
        scale, sensitivity = float(plan[name]), math.sqrt(2 * row_bound**2 / copies) / weight
        if spent(scale, sensitivity) > rho * ROUNDING:
            yield f"the {name} {plan[name]} spends more than rho = {rho}"
        if spent(scale / CONTROL, sensitivity) <= rho * ROUNDING:
            yield f"the control, a {name} that is 1% too small, was not refused"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runner", help="the path of the program sfedv")
    runner = parser.parse_args().runner
    enable_features("contrib", "honest-but-curious")

    budgets = [{"epsilon": e, "delta": d} for e, d in product(EPSILONS, DELTAS)]
    answers = ask(runner, [{"op": "budget"} | budget for budget in budgets])
    rhos = [int(answer["rho"]) / 10**18 for answer in answers]
    pairs = list(zip(rhos, budgets, strict=True))
    problems = [f"{budget}: {p}" for rho, budget in pairs for p in budget_problems(rho, budget)]
    for (rows, features, sources), weighted in product(PLANS, [False, True]):
        shape: Json = {"op": "gram_plan", "rows": rows, "features": features, "label_holder": 0}
        columns: Json = {"sources": sources, "weighted_label": weighted}
        plans = ask(runner, [shape | {"privacy": b | columns} for b in budgets])
        for (rho, budget), plan in zip(pairs, plans, strict=True):
            found = scale_problems(rho, sources, weighted, plan)
            problems += [f"{budget}, {rows} rows, {columns}: {p}" for p in found]

    for problem in problems:
        print(problem)
    if not problems:
        most = max(headroom(rho, budget) for rho, budget in pairs)
        print(f"OpenDP accepts {len(budgets)} budgets and {2 * len(budgets) * len(PLANS)} plans")
        print(f"its largest rho is above ours by at most {most:.1e} of it")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
