"""§14: one JSON request per line in, one JSON answer per line out."""

import json
import sys
from collections.abc import Callable
from typing import NoReturn

from ..errors import RefusalError, require
from ..strict_json import is_sound
from . import digests, fresh, more_roles, numbers, one_round, roles, runs, schemes, session
from .values import Answer, Value

OPERATIONS: dict[str, Callable[[Value], Answer]] = {
    "flatten": numbers.flatten,
    "kronecker": numbers.kronecker,
    "layout": numbers.layout,
    "subcgen": numbers.subcgen,
    "function_vector": numbers.function_vector,
    "equation": numbers.equation,
    "fixed_point": numbers.fixed_point,
    "round": numbers.nearest,
    "decimal": numbers.decimal,
    "standardise": numbers.standardise,
    "encode_table": numbers.encode_table,
    "result_bound": numbers.result_bound,
    "derive": numbers.derive,
    "stream": numbers.stream,
    "one_time": schemes.one_time,
    "agt22": schemes.agt22,
    "sgp": schemes.sgp,
    "inner_product": schemes.inner_product,
    "decode": roles.decode,
    "issue": roles.issue,
    "encrypt": roles.encrypt,
    "decrypt": roles.decrypt,
    "products": runs.products,
    "iteration": runs.iteration,
    "accumulate": runs.accumulate,
    "plan": runs.plan,
    "batches": runs.batches,
    "update": runs.update,
    "train": runs.train,
    "gram": one_round.gram,
    "gram_plan": one_round.gram_plan,
    "gram_decode": one_round.gram_decode,
    "gram_issue": one_round.gram_issue,
    "gram_encrypt": one_round.gram_encrypt,
    "gram_decrypt": one_round.gram_decrypt,
    "gram_run": one_round.gram_run,
    "gram_encode": one_round.gram_encode,
    "gram_solve": one_round.gram_solve,
    "gram_train": one_round.gram_train,
    "budget": one_round.budget,
    "gaussian": one_round.gaussian,
    "issue_each": more_roles.issue_each,
    "agt22_fit": more_roles.agt22_fit,
    "fedv_decode": more_roles.fedv_decode,
    "fedv_issue": more_roles.fedv_issue,
    "fedv_encrypt": more_roles.fedv_encrypt,
    "fedv_decrypt": more_roles.fedv_decrypt,
    "row_order": session.row_order,
    "match_ids": session.match_ids,
    "holding": session.holding,
    "noise_seed": session.noise_seed,
    "control": session.control,
    "gaussian_digest": digests.gaussian_digest,
    "gram_digest": digests.gram_digest,
    "fresh_issue": fresh.fresh_issue,
    "fresh_fedv_issue": fresh.fresh_fedv_issue,
    "fresh_gram_issue": fresh.fresh_gram_issue,
    "fresh_encrypt": fresh.fresh_encrypt,
    "fresh_fedv_encrypt": fresh.fresh_fedv_encrypt,
}


def not_json(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is not JSON")


def parse(line: bytes) -> Value:
    try:
        return Value(json.loads(line.decode(), parse_constant=not_json), "the request")
    except (ValueError, RecursionError):
        raise RefusalError("request", "the line is not JSON") from None


def answer(line: bytes) -> Answer:
    """Only refusals are caught, so that a bug shows as a crash and never as an answer."""
    try:
        request = parse(line)
        require(is_sound(request.json), "request", "a lone surrogate, overflow or deep nesting")
        operation = request["op"].text()
        require(operation in OPERATIONS, "unsupported", "no such operation")
        return OPERATIONS[operation](request)
    except RefusalError as refusal:
        return {"error": refusal.error_class, "message": str(refusal)}


def serve() -> None:
    # Products of 1,000-digit integers can pass Python's default limit on conversions.
    sys.set_int_max_str_digits(0)
    for line in sys.stdin.buffer:
        print(json.dumps(answer(line)), flush=True)
