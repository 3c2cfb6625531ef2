"""§4: fixed point, standardisation, bounds and seeds."""

import hashlib
import math
import re
import struct
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms

from .errors import RefusalError, require
from .layout import Shape, Vector

Number = TypeVar("Number", int, float)

DECIMAL = re.compile(r"([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def nearest(value: Fraction) -> int:
    """round of §1.1. Python's own sends ties to the even side too."""
    return round(value)


def fixed(value: float, bits: int) -> int:
    require(bits <= 48, "parameter", "more than 48 fraction bits")
    require(math.isfinite(value), "range", "a value is not finite")
    result = nearest(Fraction(value) * 2**bits)
    require(abs(result) < 2**63, "range", "a value is too large")
    return result


@dataclass(frozen=True)
class Precision:
    a: int
    b: int

    def __post_init__(self) -> None:
        allowed = 1 <= self.a <= 32 and 1 <= self.b <= 32 and self.a + self.b <= 48
        require(allowed, "parameter", "the precision is not allowed")


def decimal(text: str) -> Fraction:
    match = DECIMAL.fullmatch(text)
    if match is None or not (match[1] or match[2]):
        raise RefusalError("parameter", "not a decimal")
    whole, fraction, exponent = match[1], match[2] or "", int(match[3] or 0)
    require(-(2**31) <= exponent < 2**31, "parameter", "the exponent does not fit 32 bits")
    digits = (whole + fraction).rstrip("0")
    if not digits:
        return Fraction(0)
    # The power is checked before it is computed, since the exponent may be huge.
    power = exponent + len(whole) - len(digits)
    require(-18 <= power <= 6, "parameter", "a decimal is too fine or too large")
    value = int(digits) * Fraction(10) ** power
    require(value <= 10**6, "parameter", "a decimal is above a million")
    return value


def sum_in_order(values: Iterable[float]) -> float:
    # From Python 3.12 on, `sum` compensates for rounding, which §4.2 forbids.
    total = 0.0
    for value in values:
        total += value
    return total


def mean_and_scale(column: list[float]) -> tuple[float, float]:
    require(len(column) > 0, "shape", "a column has no rows")
    require(all(abs(v) <= 1e100 for v in column), "range", "a value is too large or not finite")
    if all(v == column[0] for v in column):
        return column[0], 1.0
    mean = sum_in_order(column) / len(column)
    variance = sum_in_order((v - mean) * (v - mean) for v in column) / len(column)
    require(variance >= 2.0**-1022, "range", "a variance is too small")
    return mean, math.sqrt(variance)


def encode_column(column: list[float], bits: int) -> Vector:
    mean, scale = mean_and_scale(column)
    return [fixed((v - mean) / scale, bits) for v in column]


@dataclass(frozen=True)
class Table(Generic[Number]):
    """One client's columns, and the labels if it holds them."""

    columns: list[list[Number]]
    labels: list[Number] | None

    def lengths(self) -> set[int]:
        return {len(column) for column in [*self.columns, self.labels] if column is not None}


def encode_table(table: Table[float], precision: Precision, logistic: bool) -> Table[int]:
    require(len(table.lengths()) <= 1, "shape", "columns differ in length")
    require(0 not in table.lengths(), "shape", "a table has no rows")
    columns = [encode_column(column, precision.a) for column in table.columns]
    if table.labels is None:
        return Table(columns, None)
    columns.append([2**precision.a] * len(table.labels))
    label_bits = precision.a + precision.b
    if not logistic:
        return Table(columns, encode_column(table.labels, label_bits))
    require(all(y in (0, 1) for y in table.labels), "range", "a label is not 0 or 1")
    return Table(columns, [fixed(y - 0.5, label_bits) for y in table.labels])


def check_magnitudes(values: Iterable[int], bound: int) -> None:
    require(all(abs(v) <= bound for v in values), "range", "a value is past its bound")


@dataclass(frozen=True)
class Bounds:
    data: int
    label: int
    weight: int

    def check(self, shape: Shape) -> None:
        require(max(self.data, self.label, self.weight) < 2**63, "range", "a bound is too large")
        worst = self.on_result(shape, shape.columns * self.weight)
        require(worst < 2**127, "range", "a result could wrap")

    def on_error(self, weight_sum: int) -> int:
        return self.label + self.data * weight_sum

    def on_result(self, shape: Shape, weight_sum: int) -> int:
        return shape.samples * self.data * self.on_error(weight_sum)


def little_endian(value: int, bits: int) -> bytes:
    return (value % (1 << bits)).to_bytes(bits // 8, "little")


def digest(data: bytes) -> bytes:
    return hashlib.shake_256(data).digest(32)


def derive(seed: bytes, label: str, index: int) -> bytes:
    return digest(b"SFedV/1" + seed + little_endian(index, 64) + label.encode())


class Stream:
    def __init__(self, seed: bytes, label: str, index: int) -> None:
        counter_and_nonce = bytes(16)
        cipher = algorithms.ChaCha20(derive(seed, label, index), counter_and_nonce)
        self.keystream = Cipher(cipher, mode=None).encryptor()

    def take(self, length: int) -> bytes:
        return self.keystream.update(bytes(length))

    def integers(self, count: int, size: int) -> Vector:
        data = self.take(count * size)
        if size == 8:
            return [*struct.unpack(f"<{count}Q", data)]
        return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]

    def words(self, count: int) -> Vector:
        return self.integers(count, 16)

    def below(self, modulus: int) -> int:
        return self.words(1)[0] % modulus
