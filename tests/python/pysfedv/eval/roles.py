"""§14.6: messages and roles."""

from .. import protocol, wire
from ..batches import Schedule, batch_seed
from ..errors import RefusalError
from ..layout import Shape
from ..protocol import Aggregator, Party, Setting, Sfedv, Ttp
from ..training import protocol_for
from ..wire import Format, Instance, Kind, Message
from .values import Answer, Value, blob, strings

KINDS = {kind.name.lower().replace("_", "-"): kind for kind in Kind if kind <= Kind.FUNCTION_KEY}


def sfedv(request: Value, shape: Shape) -> Sfedv:
    form = protocol_for(request["scheme"].text(), shape)
    if not isinstance(form, Sfedv):
        raise RefusalError("unsupported", "this operation does not take this scheme")
    return form


def schedule(request: Value, samples: int) -> Schedule:
    return Schedule(batch_seed(request["batch_seed"].u64()), request["rows"].count(), samples)


def party(request: Value, setting: Setting) -> Party:
    rows = schedule(request, setting.shape.samples)
    return Party(setting, request["client"].count(), request.table(Value.i64), rows)


def received(form: Format, kind: Kind, value: Value) -> list[Message]:
    return [wire.decode(form, kind, data) for data in value.each(Value.hex)]


def sent(form: Format, messages: list[Message]) -> list[Answer]:
    return [blob(wire.encode(form, message)) for message in messages]


def decode(request: Value) -> Answer:
    form = sfedv(request, request.shape())
    kind = KINDS[request["kind"].text("|".join(KINDS))]
    message = wire.decode(form, kind, request["message"].hex())
    answer: Answer = {
        "index": message.index,
        "instance": message.instance.id.hex(),
        "iteration": str(message.instance.iteration),
    }
    if kind is Kind.KEY_REQUEST:
        answer["weights"] = strings(message.body.numbers)
    return answer


def issue(request: Value) -> Answer:
    setting = request.setting()
    form = sfedv(request, setting.shape)
    key_request = wire.decode(form, Kind.KEY_REQUEST, request["key_request"].hex())
    least_batch, iteration = request["least_batch"].count(), request["iteration"].u64()
    ttp = Ttp(form.scheme, setting, least_batch, iteration, request["seed"].seed())
    function_keys = ttp.answer(key_request)
    return {
        "instance": ttp.instance.id.hex(),
        "encryption_keys": sent(form, ttp.encryption_keys),
        "function_keys": sent(form, function_keys),
    }


def encrypt(request: Value) -> Answer:
    setting = request.setting()
    form = sfedv(request, setting.shape)
    client, coins = party(request, setting), request["seed"].seed()
    deliveries = [received(form, Kind.ENCRYPTION_KEY, d) for d in request["deliveries"].items()]
    replies = [protocol.encrypt(form.scheme, client, keys, coins) for keys in deliveries]
    return {"ciphertexts": [sent(form, reply) for reply in replies]}


def decrypt(request: Value) -> Answer:
    setting = request.setting()
    form = sfedv(request, setting.shape)
    instance = Instance(request["instance"].hex(16), request["iteration"].u64())
    ciphertexts = received(form, Kind.CIPHERTEXT, request["ciphertexts"])
    keys = received(form, Kind.FUNCTION_KEY, request["keys"])
    aggregator = Aggregator(form.scheme, setting, instance, request["weights"].vector())
    z = aggregator.decrypt(ciphertexts, keys)
    return {"key_request": blob(wire.encode(form, aggregator.request)), "z": strings(z)}
