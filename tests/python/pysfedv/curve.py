"""§12.2 and §12.8: scalars, points and logarithms on BLS12-381."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import add, mul
from typing import Generic, TypeVar

from py_arkworks_bls12381 import GT, G1Point, G2Point, Scalar

from .encoding import Stream
from .errors import RefusalError, require
from .layout import Vector

ORDER = 0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001
REACH = 2**40
# After so many multiples of a generator, a table with digits of so many bits pays for itself.
WINDOWS = {0: 4, 50: 8, 10_000: 13}

Point = TypeVar("Point", G1Point, G2Point)
Element = TypeVar("Element")


def draw(stream: Stream, count: int) -> Vector:
    return [value % ORDER for value in stream.integers(count, 64)]


def decode_scalar(data: bytes) -> int:
    value = int.from_bytes(data, "little")
    require(value < ORDER, "scalar", "a scalar is not reduced")
    return value


class Group(Generic[Point]):
    def __init__(self, point: type[Point]) -> None:
        self.point: type[Point] = point
        # Many requests differ in a few points only, and the test of the subgroup is slow.
        self.decode: Callable[[bytes], Point] = lru_cache(maxsize=2**14)(self.decode_anew)
        self.calls, self.bits = 0, 0
        # Entry [k][digit] is digit·2^(bits·k) times the generator.
        self.multiples: list[list[Point]] = []

    def tabulate(self, bits: int) -> None:
        table, base = [], self.point()
        for _ in range(0, ORDER.bit_length(), bits):
            row = [self.point.identity()]
            for _ in range(2**bits):
                row.append(row[-1] + base)
            base = row.pop()
            table.append(row)
        self.bits, self.multiples = bits, table

    def times(self, scalar: int) -> Point:
        """A multiple of the generator."""
        if self.calls in WINDOWS:
            self.tabulate(WINDOWS[self.calls])
        self.calls += 1
        total, rest, bits = self.point.identity(), scalar % ORDER, self.bits
        mask = 2**bits - 1
        for row in self.multiples:
            total += row[rest & mask]
            rest >>= bits
        return total

    def combine(self, scalars: Vector, lists: Sequence[Sequence[Point]]) -> list[Point]:
        """Σ scalars[k]·lists[k], point by point."""
        # A small negative scalar has a long residue, so its sign goes to the points.
        signed = [[-p for p in ps] if c < 0 else ps for c, ps in zip(scalars, lists, strict=True)]
        factors = [Scalar(abs(scalar) % ORDER) for scalar in scalars]
        return [self.point.multiexp_unchecked(list(p), factors) for p in zip(*signed, strict=True)]

    def dot(self, scalars: Vector, points: Sequence[Point]) -> Point:
        return self.combine(scalars, [[point] for point in points])[0]

    def decode_anew(self, data: bytes) -> Point:
        try:
            point = self.point.from_compressed_bytes(data)
        except ValueError:
            raise RefusalError("point", "not a point of the subgroup") from None
        # The library takes anything with the identity's flag for the identity.
        require(point.to_compressed_bytes() == data, "point", "not the point's one encoding")
        return point


G1 = Group(G1Point)
G2 = Group(G2Point)


class Logarithm(Generic[Element]):
    """Baby steps and giant steps, outward from 0. The baby steps are kept between calls."""

    def __init__(
        self, times: Callable[[int], Element], plus: Callable[[Element, Element], Element]
    ) -> None:
        self.times, self.plus = lru_cache(maxsize=64)(times), plus
        # Keyed by hash, since an element of GT takes 576 bytes. Each match is confirmed.
        self.babies: dict[int, int] = {}
        self.width = 0
        self.steps_left = 0

    def widen(self) -> None:
        baby, generator = self.times(self.width), self.times(1)
        wider = max(2 * self.width, 256)
        for j in range(self.width, wider):
            self.babies[hash(baby)] = j
            baby = self.plus(baby, generator)
        self.width, self.steps_left = wider, wider // 2

    def search(self, element: Element, bound: int) -> int | None:
        """Searches at least from -bound to bound."""
        done = 0
        while done <= bound:
            if self.steps_left == 0:
                self.widen()
            forward, back = self.times(self.width), self.times(-self.width)
            above = self.plus(element, self.times(-done))
            below = self.plus(element, self.times(done + self.width))
            while done <= bound and self.steps_left > 0:
                self.steps_left -= 1
                for start, probe in [(done, above), (-done - self.width, below)]:
                    j = self.babies.get(hash(probe))
                    if j is not None and self.times(start + j) == element:
                        return start + j
                above, below = self.plus(above, back), self.plus(below, forward)
                done += self.width
        return None

    def __call__(self, element: Element, bound: int) -> int:
        bound = min(bound, REACH)
        value = self.search(element, bound)
        if value is None or abs(value) > bound:
            cause = "it is larger, or a key or ciphertext is foreign or damaged"
            raise RefusalError("decryption", f"no result up to {bound}: {cause}")
        return value


log_g1: Logarithm[G1Point] = Logarithm(G1.times, add)
# The library writes GT multiplicatively.
log_gt: Logarithm[GT] = Logarithm(lambda v: GT.pairing(G1.times(v), G2Point()), mul)
