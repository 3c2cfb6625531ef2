"""§14.5: the schemes on their own."""

from py_arkworks_bls12381 import GT

from .. import agt22 as bare
from ..block import Block
from ..curve import draw, log_gt
from ..encoding import Stream, derive, digest
from ..equations import Function
from ..errors import require
from ..layout import Vector, join
from ..one_time import OneTime
from ..sgp import MasterKey, Sgp
from ..wire import Body, Item, Kind, encode_body
from .values import Answer, Value, blob, strings


def term(value: Value) -> tuple[int, int, int]:
    require(len(value.items()) == 3, "request", "a term does not have three parts")
    alpha, beta, coefficient = value.items()
    return alpha.count(), beta.count(), coefficient.i64()


def arguments(request: Value) -> tuple[bytes, list[Vector], list[Function], int]:
    inputs = request["inputs"].each(Value.vector)
    functions = [function.each(term) for function in request["functions"].items()]
    return request["seed"].seed(), inputs, functions, request["bound"].u128()


def one_time(request: Value) -> Answer:
    seed, inputs, functions, bound = arguments(request)
    scheme = OneTime([len(x) for x in inputs], request["keys"].count())
    encryption_keys, key_gen = scheme.setup(seed)
    slots, texts, keys, results = [], [], [], []
    for slot, (key, x) in enumerate(zip(encryption_keys, inputs, strict=True)):
        pads = scheme.expand(slot, key)
        texts.append(scheme.encrypt(slot, key, x, b""))
        words = strings(texts[slot].numbers)
        slots.append(
            {
                "ek": pads.seed.hex(),
                "r": strings(pads.r),
                "z": strings(pads.z),
                "s": [strings(s) for s in pads.s],
                "e": words[: len(x)],
                "t": words[len(x) :],
            }
        )
    for q, function in enumerate(functions):
        key = key_gen(function)
        *k, kappa = strings(key.numbers)
        keys.append({"k": k, "kappa": kappa})
        results.append(scheme.decrypt(texts, q, key, function, bound))
    return {"slots": slots, "keys": keys, "results": strings(results)}


def shown(values: dict[str, Vector]) -> Answer:
    def show(scalars: Vector) -> object:
        if len(scalars) <= 16:
            return strings(scalars)
        return digest(encode_body(Body(scalars), [(len(scalars), Item.SCALAR)])).hex()

    return {name: show(scalars) for name, scalars in values.items()}


def setup_values(master: bare.MasterKey) -> dict[str, Vector]:
    values = {"u": master.u, "u_tilde": master.u_tilde, "v": master.v, "v_tilde": master.v_tilde}
    values |= {"W": join(master.w), "tau": [master.tau]}
    blocks = {"main": master.main, "link": master.link}
    for i in range(master.parameters.n):
        blocks |= {f"outer.{i}": master.outer[i], f"inner.{i}": master.inner[i]}
        for place in range(master.parameters.places):
            values[f"ciphertext.{i}.{place}"] = master.ciphertext_draws(i, place)
    for name, block in blocks.items():
        values |= {f"{name}.B": join(block.b), f"{name}.B_star": join(block.b_star)}
    return values


def agt22(request: Value) -> Answer:
    seed, inputs, functions, bound = arguments(request)
    require(len(set(map(len, inputs))) == 1, "shape", "the inputs differ in length")
    parameters = bare.Parameters(len(inputs), len(inputs[0]))
    master = bare.MasterKey(parameters, derive(seed, "setup", 0))
    slots, texts, keys, results = [], [], [], []
    for slot, x in enumerate(inputs):
        key, coins = master.encryption_key(slot), derive(seed, "encrypt", slot)
        texts.append(bare.encrypt(parameters, slot, key, x, coins))
        slots.append(
            {
                "ek": blob(encode_body(key, parameters.ciphertext_fields * parameters.places)),
                "ciphertext": blob(encode_body(texts[slot], parameters.ciphertext_fields)),
                "values": shown({"gamma": bare.draw_gamma(parameters, slot, coins)}),
            }
        )
    for function in functions:
        values = shown(master.key_values(function))
        key = master.key_gen(function)
        keys.append({"values": values, "key": blob(encode_body(key, parameters.key_fields))})
        results.append(bare.decrypt(parameters, texts, key, function, bound))
    values = shown(setup_values(master))
    return {"values": values, "slots": slots, "keys": keys, "results": strings(results)}


def sgp(request: Value) -> Answer:
    seed, inputs, functions, bound = arguments(request)
    scheme = Sgp([len(x) for x in inputs])
    encryption_keys, key_gen = scheme.setup(seed)
    secrets = [scheme.expand(slot, key) for slot, key in enumerate(encryption_keys)]
    master = MasterKey(secrets)

    def body(kind: Kind, index: int, content: Body) -> Answer:
        return blob(encode_body(content, scheme.fields(kind, index)))

    slots, texts, keys, results = [], [], [], []
    for slot, (key, own, x) in enumerate(zip(encryption_keys, secrets, inputs, strict=True)):
        texts.append(scheme.encrypt(slot, key, x, b""))
        slots.append(
            {
                "ek": body(Kind.ENCRYPTION_KEY, slot, key),
                "ciphertext": body(Kind.CIPHERTEXT, slot, texts[slot]),
                "s": strings(own.s),
                "t": strings(own.t),
                "a": strings(own.a(x)),
                "b": strings(own.b(x)),
            }
        )
    for q, function in enumerate(functions):
        key = key_gen(function)
        keys.append({"k": str(master.scalar(function)), "key": body(Kind.FUNCTION_KEY, q, key)})
        results.append(scheme.decrypt(texts, q, key, function, bound))
    return {
        "gamma": str(secrets[0].gamma),
        "W": strings(join(secrets[0].w)),
        "W_star": strings(join(secrets[0].w_star)),
        "slots": slots,
        "keys": keys,
        "results": strings(results),
    }


def inner_product(request: Value) -> Answer:
    seed, a, b = request["seed"].seed(), request["left"].vector(), request["right"].vector()
    require(len(a) == len(b) > 0, "shape", "the vectors are empty or differ in length")
    require(len(a) <= 256, "limit", "the vectors are too long")
    block = Block(Stream(seed, "agt22/block", 0), len(a))
    blinds = draw(Stream(seed, "agt22/blinds", 0), 2)
    left, right = block.left(a, blinds[0]), block.right(b, blinds[1])
    values = {"B": join(block.b), "B_star": join(block.b_star), "blinds": blinds}
    values |= {"left": block.left_scalars(a, blinds[0]), "right": block.right_scalars(b, blinds[1])}
    return {
        "values": shown(values),
        "left": blob(b"".join(point.to_compressed_bytes() for point in left)),
        "right": blob(b"".join(point.to_compressed_bytes() for point in right)),
        "result": str(log_gt(GT.multi_pairing(left, right), request["bound"].u128())),
    }
