"""§8: one iteration, role by role."""

from dataclasses import dataclass

from .batches import Schedule
from .encoding import Bounds, Stream, Table, check_magnitudes, derive
from .equations import function_vector
from .errors import require
from .layout import Shape, Vector, join, vec
from .scheme import Scheme
from .wire import Body, Fields, Instance, Item, Kind, Message

# Who sent a message, who got it, and the message.
Transcript = list[tuple[str, str, Message]]


@dataclass(frozen=True)
class Setting:
    shape: Shape
    label_holder: int
    bounds: Bounds

    def __post_init__(self) -> None:
        require(self.label_holder < self.shape.clients, "shape", "no such label holder")
        self.bounds.check(self.shape)

    def slots_of(self, client: int) -> list[int]:
        return [client, self.shape.clients] if client == self.label_holder else [client]

    def weight_sum(self, weights: Vector) -> int:
        """Checks the weights, and sums their magnitudes."""
        self.shape.check_weights(weights)
        check_magnitudes(weights, self.bounds.weight)
        return sum(map(abs, weights))

    def result_bound(self, weights: Vector) -> int:
        return self.bounds.on_result(self.shape, self.weight_sum(weights))


def check_instance(messages: list[Message], instance: Instance) -> None:
    same = all(message.instance == instance for message in messages)
    require(same, "instance", "a message of another instance")


def in_order(messages: list[Message], instance: Instance, count: int) -> list[Body]:
    """The bodies of messages that must have the indices 0 to count - 1, in that order."""
    for index, message in enumerate(messages):
        check_instance([message], instance)
        require(message.index == index, "slot", "a message is missing, repeated or misplaced")
    require(len(messages) == count, "slot", "a message is missing")
    return [message.body for message in messages]


def in_any_order(messages: list[Message], instance: Instance, count: int) -> list[Body]:
    check_instance(messages, instance)
    return in_order(sorted(messages, key=lambda message: message.index), instance, count)


def start_instance(setting: Setting, least_batch: int, iteration: int, coins: bytes) -> Instance:
    require(setting.shape.samples >= least_batch, "policy", "the batch is too small")
    return Instance(Stream(coins, "instance", 0).take(16), iteration)


class Party:
    """A client's checked table, and the instances that it has served."""

    def __init__(
        self, setting: Setting, client: int, table: Table[int], schedule: Schedule
    ) -> None:
        width = len(setting.shape.numbers(client))
        require(len(table.columns) == width, "shape", "a table has the wrong width")
        holder = client == setting.label_holder
        require((table.labels is not None) == holder, "shape", "the labels are misplaced")
        require(table.lengths() <= {schedule.rows}, "shape", "a column has the wrong length")
        check_magnitudes(join(table.columns), setting.bounds.data)
        check_magnitudes(table.labels or [], setting.bounds.label)
        self.setting, self.client, self.table, self.schedule = setting, client, table, schedule
        self.served: set[bytes] = set()

    def batch(self, iteration: int) -> Table[int]:
        rows, labels = self.schedule.batch(iteration), self.table.labels
        columns = [[column[row] for row in rows] for column in self.table.columns]
        return Table(columns, None if labels is None else [labels[row] for row in rows])

    def serve(self, instance: Instance) -> Table[int]:
        require(instance.id not in self.served, "reuse", "this instance was served before")
        self.served.add(instance.id)
        return self.batch(instance.iteration)


@dataclass(frozen=True)
class Sfedv:
    """A scheme fitted to a shape, which fixes the messages of §6.2."""

    shape: Shape
    scheme: Scheme

    @property
    def scheme_number(self) -> int:
        return self.scheme.number

    def indices(self, kind: Kind) -> int:
        special = {Kind.KEY_REQUEST: 1, Kind.FUNCTION_KEY: self.shape.columns}
        return special.get(kind, self.shape.clients + 1)

    def fields(self, kind: Kind, index: int) -> Fields:
        if kind is Kind.KEY_REQUEST:
            return [(self.shape.columns, Item.INTEGER)]
        return self.scheme.fields(kind, index)

    def iterate(
        self, parties: list[Party], weights: Vector, iteration: int, seed: bytes
    ) -> tuple[Vector, Transcript]:
        """§8.5, with a least batch size of 1."""
        setting = parties[0].setting
        ttp = Ttp(self.scheme, setting, 1, iteration, derive(seed, "ttp", 0))
        aggregator = Aggregator(self.scheme, setting, ttp.instance, weights)
        transcript: Transcript = []
        ciphertexts = []
        for i, party in enumerate(parties):
            keys = [ttp.encryption_keys[slot] for slot in setting.slots_of(i)]
            sent = encrypt(self.scheme, party, keys, derive(seed, "client", i))
            transcript += [("ttp", f"client {i}", key) for key in keys]
            transcript += [(f"client {i}", "aggregator", text) for text in sent]
            ciphertexts += sent
        function_keys = ttp.answer(aggregator.request)
        transcript.append(("aggregator", "ttp", aggregator.request))
        transcript += [("ttp", "aggregator", key) for key in function_keys]
        return aggregator.decrypt(ciphertexts, function_keys), transcript


class Ttp:
    """§8.2, for one instance."""

    def __init__(
        self, scheme: Scheme, setting: Setting, least_batch: int, iteration: int, coins: bytes
    ) -> None:
        self.setting = setting
        self.instance = start_instance(setting, least_batch, iteration, coins)
        self.asked = False
        keys, self.key_gen = scheme.setup(derive(coins, "setup", 0))
        self.encryption_keys = [
            Message(Kind.ENCRYPTION_KEY, slot, self.instance, key) for slot, key in enumerate(keys)
        ]

    def answer(self, request: Message) -> list[Message]:
        require(not self.asked, "reuse", "this instance was asked for keys before")
        self.asked = True
        check_instance([request], self.instance)
        shape, weights = self.setting.shape, request.body.numbers
        check_magnitudes(weights, self.setting.bounds.weight)
        keys = [self.key_gen(function_vector(shape, weights, q)) for q in range(shape.columns)]
        del self.key_gen
        return [Message(Kind.FUNCTION_KEY, q, self.instance, key) for q, key in enumerate(keys)]


def encrypt(scheme: Scheme, party: Party, keys: list[Message], coins: bytes) -> list[Message]:
    """§8.3."""
    slots = party.setting.slots_of(party.client)
    require([key.index for key in keys] == slots, "slot", "not the keys of this client")
    instance = keys[0].instance
    check_instance(keys, instance)
    batch = party.serve(instance)
    inputs = [vec(batch.columns), batch.labels or []]
    sent = []
    for slot, key, x in zip(slots, keys, inputs, strict=False):
        text = scheme.encrypt(slot, key.body, x, derive(coins, "encrypt", slot))
        sent.append(Message(Kind.CIPHERTEXT, slot, instance, text))
    return sent


class Aggregator:
    """§8.4, for one instance."""

    def __init__(
        self, scheme: Scheme, setting: Setting, instance: Instance, weights: Vector
    ) -> None:
        self.scheme, self.shape = scheme, setting.shape
        self.instance, self.weights = instance, weights
        self.bound = setting.result_bound(weights)
        self.request = Message(Kind.KEY_REQUEST, 0, instance, Body(weights))

    def decrypt(self, ciphertexts: list[Message], keys: list[Message]) -> Vector:
        texts = in_any_order(ciphertexts, self.instance, self.shape.clients + 1)
        z = []
        for q, key in enumerate(in_order(keys, self.instance, self.shape.columns)):
            function = function_vector(self.shape, self.weights, q)
            z.append(self.scheme.decrypt(texts, q, key, function, self.bound))
        return z
