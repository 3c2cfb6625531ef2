"""§14.2 to §14.4: layout, function vectors, equations, numbers and seeds."""

import struct
from fractions import Fraction

from .. import encoding, equations
from ..errors import MAX_PRODUCT, require
from ..layout import kronecker as kronecker_product
from ..layout import vec
from .values import Answer, Value, strings


def flatten(request: Value) -> Answer:
    batch = request.batch(Value.integer)
    return {"slot_lengths": batch.shape.slot_lengths, "x": strings(batch.flatten())}


def kronecker(request: Value) -> Answer:
    left, right = request["left"].each(Value.integer), request["right"].each(Value.integer)
    return {"product": strings(kronecker_product(left, right))}


def layout(request: Value) -> Answer:
    shape = request.shape()
    left, right = (
        dict(zip(("slot", "column", "sample"), shape.locate(position), strict=True))
        for position in shape.factors(request["index"].integer())
    )
    return {"left": left, "right": right}


def sparse(function: equations.Function, rows: int, columns: int) -> Answer:
    entries = sorted((alpha * columns + beta, c) for alpha, beta, c in function if c)
    return {"length": str(rows * columns), "entries": [strings(entry) for entry in entries]}


def subcgen(request: Value) -> Answer:
    shape = request.shape()
    require(shape.length**2 <= MAX_PRODUCT, "limit", "the function vector is too long")
    d = equations.subcgen(shape, request["weights"].each(Value.integer))
    return sparse(d, shape.samples, shape.length)


def function_vector(request: Value) -> Answer:
    shape = request.shape()
    number = shape.number(request["client"].count(), request["column"].count())
    c = equations.function_vector(shape, request["weights"].each(Value.integer), number)
    return sparse(c, shape.length, shape.length)


def billionths(value: float) -> Answer:
    require(abs(value) < 1e6, "range", "the result is too large, or not a number")
    return {"billionths": str(encoding.nearest(Fraction(value) * 10**9))}


def equation(request: Value) -> Answer:
    number = request["number"].count()
    require(1 <= number <= 15, "parameter", "no such equation")
    if number == 11:
        return billionths(equations.sigmoid(request["score"].real()))
    if number == 12:
        scores, labels = request["scores"].each(Value.real), request["labels"].each(Value.real)
        return billionths(equations.logistic_loss(scores, labels))
    if number == 13:
        return {"series": str(equations.series(request["score"].rational()))}

    e = equations.Equations(request.batch(Value.integer), request["weights"].each(Value.integer))
    if number == 1:
        return {"u": strings(e.eq1())}
    if number in (2, 3, 14, 15):
        return {"gradient": strings({2: e.eq2, 3: e.eq3, 14: e.eq14, 15: e.eq15}[number]())}

    q = e.batch.shape.number(request["client"].count(), request["column"].count())
    if number in (5, 6):
        return {"z": str(e.eq5(q) if number == 5 else e.eq6(q))}
    if number == 9:
        return {"label": str(e.eq9(q))}

    j = request["other"].count()
    if number == 4:
        z, cross, label = strings([e.eq4_z()[q], e.eq4_cross(q, j), e.eq4_label(q)])
        return {"z": z, "cross": cross, "label": label}
    if number in (7, 8):
        return {"cross": str(e.eq7(q, j) if number == 7 else e.eq8(q, j))}

    s = request["sample"].count()
    block = strings(e.block(s, e.weights_of(j)))
    return {"block": block, "left": str(e.eq10_left(q, j, s)), "right": str(e.eq10_right(q, j, s))}


def fixed_point(request: Value) -> Answer:
    return {"fixed": str(encoding.fixed(request["value"].real(), request["bits"].count()))}


def nearest(request: Value) -> Answer:
    return {"rounded": str(encoding.nearest(request["value"].rational()))}


def decimal(request: Value) -> Answer:
    return {"units": str(encoding.decimal(request["text"].text()) * 10**18)}


def standardise(request: Value) -> Answer:
    mean, scale = encoding.mean_and_scale(request["column"].each(Value.real))
    return {"mean": struct.pack(">d", mean).hex(), "scale": struct.pack(">d", scale).hex()}


def encode_table(request: Value) -> Answer:
    reals = request.table(Value.real)
    table = encoding.encode_table(reals, request.precision(), request.logistic())
    return {"inputs": [strings(x) for x in (vec(table.columns), table.labels) if x is not None]}


def result_bound(request: Value) -> Answer:
    return {"bound": str(request.setting().result_bound(request["weights"].vector()))}


def derive(request: Value) -> Answer:
    seed = encoding.derive(request["seed"].seed(), request["label"].text(), request["index"].u64())
    return {"seed": seed.hex()}


def stream(request: Value) -> Answer:
    count = request["words"].count()
    require(count <= 2**20, "limit", "too many words")
    source = request["seed"].seed(), request["label"].text(), request["index"].u64()
    return {"words": strings(encoding.Stream(*source).words(count))}
