"""§18.5 and §18.6: the messages, and the three roles."""

from collections.abc import Iterable
from dataclasses import dataclass

from .. import wire
from ..encoding import Stream, derive, little_endian
from ..errors import RefusalError, require
from ..layout import Matrix, Vector, join
from ..protocol import Transcript
from ..wire import Body, Fields, Instance, Item, Kind, Message
from .noise import noise
from .plan import Plan
from .scheme import Decryptor, Encryptor, MasterKey


@dataclass(frozen=True)
class Messages:
    plan: Plan
    scheme_number = 4

    def indices(self, kind: Kind) -> int:
        plan = self.plan
        special = {Kind.BLOCK: plan.blocks * plan.clients, Kind.KEY_BLOCK: plan.blocks}
        return 1 if kind is Kind.KEY_SCALARS else special.get(kind, plan.clients)

    def fields(self, kind: Kind, index: int) -> Fields:
        plan = self.plan
        if kind is Kind.ENCRYPTION_KEY:
            return [(2, Item.SEED)]
        if kind is Kind.BLOCK:
            b, client = divmod(index, plan.clients)
            count = plan.widths[client] * len(plan.block(b))
        elif kind is Kind.TAGS:
            count = plan.widths[index] * plan.n
        elif kind is Kind.KEY_BLOCK:
            count = plan.n * len(plan.block(index))
        else:
            count = plan.n * (plan.n + 1) // 2
        # A signed reading of a word is the same residue.
        return [(count, Item.INTEGER)]


def issue(plan: Plan, coins: bytes, added: Vector) -> tuple[list[Message], list[Message]]:
    """The TTP's messages to the clients, and those to the aggregator, for the noise `added`."""
    instance = Instance(Stream(coins, "instance", 0).take(16), 0)
    master = MasterKey(derive(coins, "setup", 0), plan.widths)
    keys, function_key = [], []
    for i in range(plan.clients):
        seeds = [int.from_bytes(seed, "little") for seed in master.encryption_key(i)]
        keys.append(Message(Kind.ENCRYPTION_KEY, i, instance, Body(seeds)))
    for b in range(plan.blocks):
        p = master.block(len(plan.block(b)))
        function_key.append(Message(Kind.KEY_BLOCK, b, instance, Body(join(p))))
    k = master.scalars(added)
    return keys, [*function_key, Message(Kind.KEY_SCALARS, 0, instance, Body(k))]


class Client:
    def __init__(self, plan: Plan, client: int, columns: Matrix) -> None:
        plan.check_table(client, columns)
        self.plan, self.client, self.columns = plan, client, columns
        self.served: set[object] = set()

    def encrypt(self, key: Message) -> list[Message]:
        plan, instance = self.plan, key.instance
        require(key.index == self.client, "slot", "the key of another client")
        require(instance.id not in self.served, "reuse", "this instance was served before")
        self.served.add(instance.id)
        seed, mask_seed = (little_endian(number, 256) for number in key.body.numbers)
        encryptor = Encryptor((seed, mask_seed), plan.columns_of(self.client), plan.n)
        sent = []
        for b in range(plan.blocks):
            rows = plan.block(b)
            e = encryptor.block([x[rows.start : rows.stop] for x in self.columns], len(rows))
            sent.append(
                Message(Kind.BLOCK, b * plan.clients + self.client, instance, Body(join(e)))
            )
        return [*sent, Message(Kind.TAGS, self.client, instance, Body(join(encryptor.tags)))]


class Inbox:
    """The aggregator's messages, each taken as the one that is due."""

    def __init__(self, plan: Plan, messages: Iterable[bytes]) -> None:
        self.form, self.messages = Messages(plan), iter(messages)
        self.instance: Instance | None = None

    def take(self, kind: Kind, index: int) -> Vector:
        data = next(self.messages, None)
        if data is None:
            raise RefusalError("slot", "a message is missing")
        message = wire.decode(self.form, kind, data)
        self.instance = self.instance or message.instance
        require(message.instance == self.instance, "instance", "a message of another instance")
        require(message.index == index, "slot", "a message is out of order")
        return message.body.numbers

    def close(self) -> None:
        require(next(self.messages, None) is None, "slot", "a message after the last")


def cut(values: Vector, length: int) -> Matrix:
    return [values[at : at + length] for at in range(0, len(values), length)]


def decrypt(plan: Plan, messages: Iterable[bytes]) -> Vector:
    inbox, decryptor, clients = Inbox(plan, messages), Decryptor(plan.n), range(plan.clients)
    for b in range(plan.blocks):
        e = join([inbox.take(Kind.BLOCK, b * plan.clients + i) for i in clients])
        p, rows = inbox.take(Kind.KEY_BLOCK, b), len(plan.block(b))
        decryptor.block(cut(e, rows), cut(p, rows))
    t = join([inbox.take(Kind.TAGS, i) for i in clients])
    result = decryptor.finish(cut(t, plan.n), inbox.take(Kind.KEY_SCALARS, 0))
    inbox.close()
    plan.check_result(result)
    return result


def run(
    plan: Plan, tables: list[Matrix], coins: bytes, noise_seed: bytes | None
) -> tuple[Vector, Transcript]:
    require(len(tables) == plan.clients, "shape", "not one table per client")
    clients = [Client(plan, i, columns) for i, columns in enumerate(tables)]
    keys, function_key = issue(plan, coins, noise(plan, noise_seed))
    sent = {f"client {i}": client.encrypt(keys[i]) for i, client in enumerate(clients)}
    sent["ttp"] = function_key
    turns = range(plan.blocks + 1)
    arrivals = [(name, "aggregator", sent[name][turn]) for turn in turns for name in sent]
    result = decrypt(plan, (wire.encode(Messages(plan), message) for _, _, message in arrivals))
    return result, [*(("ttp", f"client {key.index}", key) for key in keys), *arrivals]
