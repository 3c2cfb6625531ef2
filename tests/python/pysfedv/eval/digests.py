"""§14.14: one round, by digest."""

from .. import wire
from ..encoding import Stream, digest
from ..errors import require
from ..gram import roles
from ..gram.plan import Plan
from ..gram.scheme import words
from ..gram.solve import solve
from ..layout import Vector
from .one_round import KINDS, draws, noise_seed, objective, round_of, solved
from .runs import packed
from .values import Answer, Value


def gaussian_digest(request: Value) -> Answer:
    return {"digest": digest(packed(draws(request), 128)).hex()}


def drawn_column(plan: Plan, seed: bytes, g: int) -> Vector:
    one = 2**plan.a
    if g == plan.intercept:
        return [one] * plan.rows
    return [v % (2 * one) - one for v in words(Stream(seed, "table", g), plan.rows)]


def gram_digest(request: Value) -> Answer:
    plan, seed = round_of(request), request["table_seed"].seed()
    goal = objective(request) if "model" in request else None
    require(plan.n**2 * plan.rows <= 2**23, "limit", "too much work")
    require(plan.clients * plan.blocks <= 2**20, "limit", "too many messages")
    require(goal is None or plan.n**3 <= 2**25, "limit", "too many unknowns")
    owned = map(plan.columns_of, range(plan.clients))
    tables = [[drawn_column(plan, seed, g) for g in own] for own in owned]
    result, transcript = roles.run(plan, tables, request["seed"].seed(), noise_seed(request))
    form, sent = roles.Messages(plan), [message for _, _, message in transcript]
    messages = {
        name: digest(b"".join(wire.encode(form, m) for m in sent if m.kind is kind)).hex()
        for name, kind in KINDS.items()
    }
    answer: Answer = {"messages": messages, "gram": digest(packed(result, 64)).hex()}
    return answer if goal is None else answer | solved(solve(plan, goal, result))
