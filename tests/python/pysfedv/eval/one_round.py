"""§14.10 and §14.11: the scheme `gram`, one round, and its noise."""

from fractions import Fraction

from .. import wire
from ..encoding import decimal
from ..errors import require
from ..gram import roles
from ..gram.accounting import rho_units
from ..gram.noise import Sampler, check_scale, noise
from ..gram.plan import Plan, Privacy, triangle
from ..gram.roles import Client, Messages
from ..gram.scheme import Decryptor, Encryptor, MasterKey
from ..gram.solve import Objective, Solution, solve
from ..gram.tables import CodedTable, Interval, Levels, Range
from ..gram.training import Budget, train
from ..layout import Matrix, Vector
from ..wire import Kind
from .roles import received, sent
from .values import Answer, Value, blob, strings

KINDS = {
    "encryption-key": Kind.ENCRYPTION_KEY,
    "block": Kind.BLOCK,
    "tags": Kind.TAGS,
    "key-block": Kind.KEY_BLOCK,
    "key-scalars": Kind.KEY_SCALARS,
}


def epsilon_and_delta(value: Value) -> tuple[Fraction, Fraction]:
    return decimal(value["epsilon"].text()), decimal(value["delta"].text())


def round_of(request: Value) -> Plan:
    privacy = None
    if "privacy" in request:
        given = request["privacy"]
        sources, weighted = given["sources"].each(Value.count), given.flag("weighted_label")
        privacy = Privacy(*epsilon_and_delta(given), sources, weighted)
    block_rows = request["block_rows"].count() if "block_rows" in request else None
    rows, features = request["rows"].count(), request["features"].each(Value.count)
    return Plan(rows, features, request["label_holder"].count(), privacy, block_rows)


def noise_seed(request: Value) -> bytes | None:
    return request["noise_seed"].seed() if "privacy" in request else None


def range_of(value: Value) -> Range:
    if "levels" in value:
        return Levels(value["levels"].count())
    return Interval(value["low"].real(), value["high"].real())


def coded_table(value: Value, logistic: bool) -> CodedTable:
    ranges = value["ranges"].each(range_of) if "ranges" in value else None
    label_range: Range = Interval(0.0, 1.0)
    if ranges is not None and "labels" in value and not logistic:
        label_range = range_of(value["label_range"])
    return CodedTable(value.table(Value.real), ranges, label_range)


def objective(request: Value) -> Objective:
    l2, l1 = decimal(request["l2"].text()), decimal(request["l1"].text())
    return Objective(request.logistic(), l2, l1)


def listed(matrix: Matrix) -> list[list[str]]:
    return [strings(column) for column in matrix]


def solved(solution: Solution) -> Answer:
    return vars(solution) | {"weights": strings(solution.weights)}


def gram(request: Value) -> Answer:
    seed, inputs = request["seed"].seed(), [x.each(Value.vector) for x in request["inputs"].items()]
    lengths = {len(column) for columns in inputs for column in columns}
    require(len(lengths) == 1 and 0 not in lengths, "shape", "the columns are empty or uneven")
    rows, n = lengths.pop(), sum(map(len, inputs))
    require(n * n * rows <= 2**20, "limit", "too much work")
    added = request["noise"].vector() if "noise" in request else [0] * len(triangle(n))
    require(len(added) == len(triangle(n)), "shape", "the noise has the wrong length")
    master = MasterKey(seed, [len(columns) for columns in inputs])
    e: Matrix = []
    t: Matrix = []
    for i, columns in enumerate(inputs):
        encryptor = Encryptor(master.encryption_key(i), range(len(e), len(e) + len(columns)), n)
        e += encryptor.block(columns, rows)
        t += encryptor.tags
    p, k = master.block(rows), master.scalars(added)
    decryptor, coins = Decryptor(n), master.expand()
    decryptor.block(e, p)
    r, m = coins.pads.take(rows), coins.masks.take(rows)
    matrices = {"r": r, "a": m, "z": coins.z, "e": e, "t": t, "p": p}
    return {
        "client_seeds": [own.hex() for own in master.seeds],
        "mask_seed": master.mask_seed.hex(),
        **{name: listed(matrix) for name, matrix in matrices.items()},
        "k": strings(k),
        "gram": strings(decryptor.finish(t, k)),
    }


def gram_plan(request: Value) -> Answer:
    plan = round_of(request)
    answer: Answer = {
        "columns": plan.n,
        "intercept": plan.intercept,
        "bits": plan.a,
        "block_rows": plan.block_rows,
        "bound": str(plan.bound),
    }
    if plan.privacy is not None:
        answer |= {"deviation": str(plan.sigma), "diagonal_deviation": str(plan.diagonal_sigma)}
        if plan.privacy.weighted:
            answer["label_weight"] = plan.t
            answer["label_deviation"] = str(plan.scale(plan.intercept, plan.label))
            answer["label_diagonal_deviation"] = str(plan.scale(plan.label, plan.label))
    return answer


def gram_decode(request: Value) -> Answer:
    kind = KINDS[request["kind"].text("|".join(KINDS))]
    message = wire.decode(Messages(round_of(request)), kind, request["message"].hex())
    return {
        "index": message.index,
        "instance": message.instance.id.hex(),
        "iteration": str(message.instance.iteration),
    }


def gram_issue(request: Value) -> Answer:
    plan = round_of(request)
    require(plan.n**2 * plan.rows <= 2**20, "limit", "too much work")
    coins, added = request["seed"].seed(), noise(plan, noise_seed(request))
    keys, function_key = roles.issue(plan, coins, added)
    form = Messages(plan)
    return {"encryption_keys": sent(form, keys), "function_key": sent(form, function_key)}


def gram_encrypt(request: Value) -> Answer:
    plan = round_of(request)
    client = Client(plan, request["client"].count(), request["columns"].each(Value.vector))
    keys = received(Messages(plan), Kind.ENCRYPTION_KEY, request["keys"])
    return {"ciphertexts": [sent(Messages(plan), client.encrypt(key)) for key in keys]}


def gram_decrypt(request: Value) -> Answer:
    return {"gram": strings(roles.decrypt(round_of(request), request["messages"].each(Value.hex)))}


def gram_run(request: Value) -> Answer:
    plan = round_of(request)
    tables = [party["columns"].each(Value.vector) for party in request["parties"].items()]
    result, transcript = roles.run(plan, tables, request["seed"].seed(), noise_seed(request))
    entries = [
        {"from": sender, "to": receiver, "message": blob(wire.encode(Messages(plan), message))}
        for sender, receiver, message in transcript
    ]
    return {"transcript": entries, "gram": strings(result)}


def gram_encode(request: Value) -> Answer:
    plan, logistic = round_of(request), request.logistic()
    columns = coded_table(request, logistic).encode(plan, request["client"].count(), logistic)
    return {"columns": listed(columns)}


def gram_solve(request: Value) -> Answer:
    plan, goal, entries = round_of(request), objective(request), request["gram"].vector()
    plan.check_result(entries)
    return solved(solve(plan, goal, entries))


def gram_train(request: Value) -> Answer:
    goal, spent = objective(request), None
    tables = [coded_table(party, goal.logistic) for party in request["parties"].items()]
    if "privacy" in request:
        given, seed = request["privacy"], request["noise_seed"].seed()
        spent = Budget(*epsilon_and_delta(given), given.flag("weighted_label"), seed)
    solution, result = train(request["scheme"].text(), goal, tables, spent)
    return solved(solution) | {"gram": strings(result)}


def budget(request: Value) -> Answer:
    return {"rho": str(rho_units(*epsilon_and_delta(request)))}


def draws(request: Value) -> Vector:
    sampler, scale = Sampler(request["seed"].seed()), request["scale"].u64()
    count = request["count"].count()
    check_scale(scale)
    require(count <= 2**20, "limit", "too many draws")
    return [sampler.gaussian(scale) for _ in range(count)]


def gaussian(request: Value) -> Answer:
    return {"samples": strings(draws(request))}
