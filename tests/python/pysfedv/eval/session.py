"""§14.13: rows, digests and control messages."""

from .. import control as messages
from .. import holding as digests
from .. import rows
from .one_round import epsilon_and_delta
from .values import Answer, Value


def in_hex(tokens: list[bytes]) -> list[str]:
    return [token.hex() for token in tokens]


def range_of(value: Value) -> digests.Range:
    if "spellings" in value:
        return value["spellings"].each(Value.text)
    return value["low"].real(), value["high"].real()


def row_order(request: Value) -> Answer:
    ids = rows.trimmed(request["ids"].each(Value.text))
    order = rows.row_order(ids)
    return {"ids": [ids[place] for place in order], "order": order}


def match_ids(request: Value) -> Answer:
    id_key, lists = request["id_key"].seed(), [i.each(Value.text) for i in request["ids"].items()]
    clients = [rows.Matcher(id_key, ids) for ids in lists]
    sent = [client.sent() for client in clients]
    common = rows.common_tokens(sent)
    return {
        "tokens": [in_hex(tokens) for tokens in sent],
        "common": in_hex(common),
        "kept": [client.kept(common) for client in clients],
    }


def holding(request: Value) -> Answer:
    seeds = (request["secrets"][name].seed() for name in ("batch_seed", "id_key", "data_key"))
    secrets, ids = digests.Secrets(*seeds), request["ids"].each(Value.text)
    count, table = request["rows"].count(), request.table(Value.real)
    ranges = request["ranges"].each(range_of) if "ranges" in request else None
    return {"holding": digests.holding(secrets, ids, count, table, ranges)}


def noise_seed(request: Value) -> Answer:
    key, served = request["noise_key"].seed(), request["data_digests"].each(Value.hex)
    weighted = request.flag("weighted_label")
    run = request["run"].hex() if "run" in request else None
    seed = digests.noise_seed(key, *epsilon_and_delta(request), weighted, served)
    answer: Answer = {"seed": seed.hex()}
    if run is not None:
        answer["noise_commitment"] = digests.noise_commitment(seed).hex()
        answer["key_digest"] = digests.key_digest(key, run).hex()
    return answer


def control(request: Value) -> Answer:
    message = messages.decode(request["message"].hex())
    return {"control": {key: value for key, value in message.items() if key != "process"}}
