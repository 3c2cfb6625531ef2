"""§23.1: the operations in which the program draws its own coins."""

from .. import fedv, protocol, wire
from ..coins import fresh_seed
from ..encoding import Bounds
from ..errors import require
from ..gram import roles as gram
from ..gram.noise import noise
from ..protocol import Setting
from ..wire import Body, Format, Kind, Message
from .more_roles import delivery
from .one_round import round_of
from .roles import party, received, sfedv
from .values import Answer, Value

MAX_INSTANCES = 1024
MAX_WORK = 2**22

# What a TTP sends to the clients, and what it sends to the aggregator.
Issued = tuple[list[Message], list[Message]]


def in_full(form: Format, messages: list[Message]) -> list[str]:
    return [wire.encode(form, message).hex() for message in messages]


def check_work(instances: int, each: int) -> None:
    require(instances <= MAX_INSTANCES and instances * each <= MAX_WORK, "limit", "too much work")


def listed(form: Format, issued: list[Issued]) -> Answer:
    instances = [
        {"encryption_keys": in_full(form, to_clients), "function_keys": in_full(form, keys)}
        for to_clients, keys in issued
    ]
    return {"instances": instances}


def fresh_issue(request: Value) -> Answer:
    setting, count = request.setting(), request["count"].count()
    form, weights = sfedv(request, setting.shape), request["weights"].vector()
    least_batch, iteration = request["least_batch"].count(), request["iteration"].u64()
    setting.shape.check_weights(weights)
    check_work(count, setting.shape.length * setting.shape.columns)

    def issue(coins: bytes) -> Issued:
        ttp = protocol.Ttp(form.scheme, setting, least_batch, iteration, coins)
        key_request = Message(Kind.KEY_REQUEST, 0, ttp.instance, Body(weights))
        return ttp.encryption_keys, ttp.answer(key_request)

    return listed(form, [issue(fresh_seed()) for _ in range(count)])


def fresh_fedv_issue(request: Value) -> Answer:
    shape, count, u = request.shape(), request["count"].count(), request["u"].vector()
    form = fedv.Fedv(shape)
    least_batch, iteration = request["least_batch"].count(), request["iteration"].u64()
    require(len(u) == shape.samples, "shape", "not one error per sample")
    check_work(count, shape.length * shape.columns)
    # FedV's TTP uses nothing of a setting but its shape.
    setting, ones = Setting(shape, 0, Bounds(0, 0, 0)), [1] * shape.clients
    issued = []
    for _ in range(count):
        ttp = fedv.Ttp(setting, least_batch, iteration, fresh_seed())
        fusion_key = ttp.fusion_key(Message(Kind.FUSION_REQUEST, 0, ttp.instance, Body(ones)))
        gradient_key = ttp.gradient_key(Message(Kind.GRADIENT_REQUEST, 0, ttp.instance, Body(u)))
        issued.append((ttp.encryption_keys, [fusion_key, gradient_key]))
    return listed(form, issued)


def fresh_gram_issue(request: Value) -> Answer:
    plan, count, attempts = round_of(request), request["count"].count(), request["attempts"].count()
    # A run without attempts still draws its noise.
    check_work(count * max(1, attempts), plan.n**2 * plan.rows)
    issued: list[Issued] = []
    for _ in range(count):
        noise_seed = None if plan.privacy is None else fresh_seed()
        added = noise(plan, noise_seed)
        issued += [gram.issue(plan, fresh_seed(), added) for _ in range(attempts)]
    return listed(gram.Messages(plan), issued)


def fresh_encrypt(request: Value) -> Answer:
    setting = request.setting()
    form, client = sfedv(request, setting.shape), party(request, setting)
    deliveries = [received(form, Kind.ENCRYPTION_KEY, d) for d in request["deliveries"].items()]
    replies = [protocol.encrypt(form.scheme, client, keys, fresh_seed()) for keys in deliveries]
    return {"ciphertexts": [in_full(form, reply) for reply in replies]}


def fresh_fedv_encrypt(request: Value) -> Answer:
    setting = request.setting()
    form, client = fedv.Fedv(setting.shape), party(request, setting)
    deliveries = [delivery(form, value) for value in request["deliveries"].items()]
    replies = [fedv.encrypt(client, keys, weights, fresh_seed()) for keys, weights in deliveries]
    return {"ciphertexts": [in_full(form, list(reply)) for reply in replies]}
