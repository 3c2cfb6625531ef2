"""§18.10: a whole run."""

from dataclasses import dataclass
from fractions import Fraction

from ..coins import fresh_seed
from ..errors import require
from ..layout import Vector, dot
from .noise import noise
from .plan import Plan, Privacy, triangle
from .roles import run
from .solve import Objective, Solution, solve
from .tables import CodedTable


@dataclass(frozen=True)
class Budget:
    epsilon: Fraction
    delta: Fraction
    weighted: bool
    noise_seed: bytes


def train(
    scheme: str, objective: Objective, tables: list[CodedTable], budget: Budget | None
) -> tuple[Solution, Vector]:
    """The solution, and the triangle of G + Ξ."""
    require(scheme in ("gram", "plain"), "unsupported", "this scheme is not offered here")
    holders = [i for i, coded in enumerate(tables) if coded.table.labels is not None]
    require(len(holders) == 1, "shape", "not exactly one label holder")
    privacy = seed = None
    if budget is not None:
        sources = [coded.sources for coded in tables]
        privacy = Privacy(budget.epsilon, budget.delta, sources, budget.weighted)
        seed = budget.noise_seed
    rows = len(tables[holders[0]].table.labels or [])
    plan = Plan(rows, [coded.features for coded in tables], holders[0], privacy)
    encoded = [coded.encode(plan, i, objective.logistic) for i, coded in enumerate(tables)]
    if scheme == "gram":
        result, _ = run(plan, encoded, fresh_seed(), seed)
    else:
        x = [column for columns in encoded for column in columns]
        entries = zip(triangle(plan.n), noise(plan, seed), strict=True)
        result = [dot(x[f], x[g]) + added for (f, g), added in entries]
    return solve(plan, objective, result), result
