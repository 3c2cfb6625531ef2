"""§14.7 and §14.8: iterations and training."""

import hashlib

from .. import training, wire
from ..batches import Schedule, batch_seed
from ..encoding import Bounds, Stream, Table, derive, little_endian
from ..errors import require
from ..layout import Matrix, Shape, Vector, join
from ..protocol import Party, Setting
from .roles import schedule
from .values import Answer, Value, blob, strings


def one_batch(setting: Setting, clients: list[Matrix], labels: Vector) -> list[Party]:
    """Clients that have just the rows of one batch."""
    rows = Schedule(batch_seed(0), len(labels), len(labels))
    return [
        Party(setting, i, Table(columns, labels if i == setting.label_holder else None), rows)
        for i, columns in enumerate(clients)
    ]


def packed(values: Vector, bits: int) -> bytes:
    return b"".join(little_endian(value, bits) for value in values)


def products(request: Value) -> Answer:
    batch, weights = request.batch(Value.i64), request["weights"].vector()
    largest = [max(map(abs, v), default=0) for v in (join(batch.columns), batch.labels, weights)]
    parties = one_batch(Setting(batch.shape, 0, Bounds(*largest)), batch.clients, batch.labels)
    return {"z": strings(training.fresh_products(request["scheme"].text(), parties, weights, 0))}


def iteration(request: Value) -> Answer:
    setting = request.setting()
    form = training.protocol_for(request["scheme"].text(), setting.shape)
    tables = [table.table(Value.i64) for table in request["parties"].items()]
    require(len(tables) == setting.shape.clients, "shape", "not one table per client")
    rows = schedule(request, setting.shape.samples)
    parties = [Party(setting, i, table, rows) for i, table in enumerate(tables)]
    weights, number = request["weights"].vector(), request["iteration"].u64()
    z, transcript = form.iterate(parties, weights, number, request["seed"].seed())
    entries = [
        {"from": sender, "to": receiver, "message": blob(wire.encode(form, message))}
        for sender, receiver, message in transcript
    ]
    return {"z": strings(z), "transcript": entries}


def accumulated_case(seed: bytes, k: int) -> bytes:
    below = Stream(seed, "accumulate/case", k).below
    samples, clients = 1 + below(4), 1 + below(3)
    features = [below(4) for _ in range(clients)]
    holder = below(clients)
    if not any(features):
        features[0] = 1
    bound = 1 << below(41)

    def values(count: int) -> Vector:
        return [below(2 * bound + 1) - bound for _ in range(count)]

    x = [[values(samples) for _ in range(width)] for width in features]
    labels, weights = values(samples), values(sum(features))
    setting = Setting(Shape(samples, features), holder, Bounds(bound, bound, bound))
    form = training.protocol_for("one-time", setting.shape)
    coins = derive(seed, "accumulate/coins", k)
    z, transcript = form.iterate(one_batch(setting, x, labels), weights, k, coins)
    return b"".join(wire.encode(form, message) for _, _, message in transcript) + packed(z, 128)


def accumulate(request: Value) -> Answer:
    seed, count = request["seed"].seed(), request["count"].count()
    require(count <= 10**6, "limit", "too many cases")
    shake = hashlib.shake_256()
    for k in range(count):
        shake.update(accumulated_case(seed, k))
    return {"digest": shake.hexdigest(32)}


def plan(request: Value) -> Answer:
    made = request.plan()
    return {
        "samples": made.shape.samples,
        "features": made.shape.features,
        "intercept": made.intercept,
        "bounds": {name: str(bound) for name, bound in vars(made.setting.bounds).items()},
    }


def batches(request: Value) -> Answer:
    rows = schedule(request, request["samples"].count())
    iterations = request["iterations"].each(Value.u64)
    return {"seed": rows.seed.hex(), "batches": [rows.batch(t) for t in iterations]}


def update(request: Value) -> Answer:
    made, weights, z = request.plan(), request["weights"].vector(), request["z"].each(Value.i128)
    return {
        "function_weights": strings(made.function_weights(weights)),
        "weights": strings(made.update(request.rule(), weights, z)),
    }


def train(request: Value) -> Answer:
    scheme, options, rule = request["scheme"].text(), request.options(), request.rule()
    tables = [table.table(Value.real) for table in request["parties"].items()]
    seed, count = batch_seed(request["batch_seed"].u64()), request["iterations"].count()
    shake = hashlib.shake_256()
    trace: list[Answer] = []
    for z, weights in training.train(scheme, options, rule, tables, seed, count):
        shake.update(packed(z, 128) + packed(weights, 64))
        if len(trace) < 3:
            trace.append({"z": strings(z), "weights": strings(weights)})
    return {"trace": trace, "weights": strings(weights), "digest": shake.hexdigest(32)}
