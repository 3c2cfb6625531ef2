"""§6: messages."""

import struct
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum, auto
from itertools import islice
from typing import Protocol

from py_arkworks_bls12381 import G1Point, G2Point

from .curve import G1, G2, decode_scalar
from .errors import require
from .layout import Vector

VERSION = 1
HEADER = struct.Struct("<HBBI16sQI")


class Kind(IntEnum):
    ENCRYPTION_KEY = 1
    CIPHERTEXT = 2
    KEY_REQUEST = 3
    FUNCTION_KEY = 4
    # §13.5
    ENCRYPTION_KEYS = 5
    WEIGHTS = 6
    SHARES = 7
    COLUMNS = 8
    FUSION_REQUEST = 9
    FUSION_KEY = 10
    GRADIENT_REQUEST = 11
    GRADIENT_KEY = 12
    # §16.4
    CONTROL = 128
    # §18.5 uses these codes again, under its own scheme code.
    BLOCK = 2
    TAGS = 3
    KEY_BLOCK = 4
    KEY_SCALARS = 5


class Item(IntEnum):
    INTEGER = auto()
    WORD = auto()
    SEED = auto()
    SCALAR = auto()
    G1 = auto()
    G2 = auto()


SIZE = {Item.INTEGER: 8, Item.WORD: 16, Item.SEED: 32, Item.SCALAR: 32, Item.G1: 48, Item.G2: 96}

# What a body holds, in order: so many of one item, then so many of another, and so on.
Fields = list[tuple[int, Item]]


@dataclass(frozen=True)
class Body:
    """The items of a body, sorted by type. Its fields say how they interleave."""

    numbers: Vector = field(default_factory=list)
    g1: list[G1Point] = field(default_factory=list)
    g2: list[G2Point] = field(default_factory=list)

    def split(self, parts: int) -> list["Body"]:
        """Undoes `concatenate`, for bodies of one size that hold only points."""
        ones, twos = iter(self.g1), iter(self.g2)
        return [
            Body([], [*islice(ones, len(self.g1) // parts)], [*islice(twos, len(self.g2) // parts)])
            for _ in range(parts)
        ]


def concatenate(bodies: Iterable[Body]) -> Body:
    whole = Body()
    for body in bodies:
        whole.numbers.extend(body.numbers)
        whole.g1.extend(body.g1)
        whole.g2.extend(body.g2)
    return whole


def encode_body(body: Body, fields: Fields) -> bytes:
    numbers, ones, twos = iter(body.numbers), iter(body.g1), iter(body.g2)
    parts: list[bytes] = []
    for count, item in fields:
        if item is Item.G1:
            parts += [point.to_compressed_bytes() for point in islice(ones, count)]
        elif item is Item.G2:
            parts += [point.to_compressed_bytes() for point in islice(twos, count)]
        else:
            size, modulus = SIZE[item], 256 ** SIZE[item]
            parts += [(n % modulus).to_bytes(size, "little") for n in islice(numbers, count)]
    return b"".join(parts)


def decode_body(data: bytes, fields: Fields) -> Body:
    expected = sum(count * SIZE[item] for count, item in fields)
    require(len(data) == expected, "length", "the body has the wrong size")
    body, at = Body(), 0
    for count, item in fields:
        if item is Item.INTEGER:
            body.numbers.extend(struct.unpack_from(f"<{count}q", data, at))
            at += count * SIZE[item]
            continue
        for _ in range(count):
            part = data[at : at + SIZE[item]]
            at += SIZE[item]
            if item is Item.G1:
                body.g1.append(G1.decode(part))
            elif item is Item.G2:
                body.g2.append(G2.decode(part))
            elif item is Item.SCALAR:
                body.numbers.append(decode_scalar(part))
            else:
                body.numbers.append(int.from_bytes(part, "little"))
    return body


@dataclass(frozen=True)
class Instance:
    id: bytes
    iteration: int


@dataclass(frozen=True)
class Message:
    kind: Kind
    index: int
    instance: Instance
    body: Body


class Framing(Protocol):
    @property
    def scheme_number(self) -> int: ...


class Format(Framing, Protocol):
    """What a receiver knows beforehand, from the scheme and the shape."""

    def indices(self, kind: Kind) -> int: ...

    def fields(self, kind: Kind, index: int) -> Fields: ...


def encode(form: Format, message: Message) -> bytes:
    kind, index, instance = message.kind, message.index, message.instance
    body = encode_body(message.body, form.fields(kind, index))
    header = (VERSION, form.scheme_number, kind, index, instance.id, instance.iteration, len(body))
    return HEADER.pack(*header) + body


def unframe(form: Framing, kind: Kind, data: bytes) -> tuple[int, Instance, bytes]:
    """Faults 1 to 7 of §6.1, which control messages share. Gives the index, instance and body."""
    require(len(data) >= 2, "truncated", "the version is cut short")
    require(int.from_bytes(data[:2], "little") == VERSION, "version", "unknown version")
    require(len(data) >= HEADER.size, "truncated", "the header is cut short")
    _, scheme, found, index, instance_id, iteration, length = HEADER.unpack_from(data)
    body = data[HEADER.size :]
    require(scheme == form.scheme_number, "scheme", "a message of another scheme")
    require(found == kind, "kind", "a message of another kind")
    require(len(body) >= length, "truncated", "the body is cut short")
    require(len(body) == length, "trailing", "bytes follow the body")
    instance = Instance(instance_id, iteration)
    return index, instance, body


def decode(form: Format, kind: Kind, data: bytes) -> Message:
    index, instance, body = unframe(form, kind, data)
    require(index < form.indices(kind), "slot", "the index is out of range")
    return Message(kind, index, instance, decode_body(body, form.fields(kind, index)))
