"""§5.1: the interface of a quadratic scheme."""

from collections.abc import Callable
from typing import Protocol

from .equations import Function
from .errors import require
from .layout import Vector
from .wire import Body, Fields, Kind

# KeyGen, with the master key inside it.
KeyGen = Callable[[Function], Body]


class Scheme(Protocol):
    number: int

    def fields(self, kind: Kind, index: int) -> Fields: ...

    def setup(self, coins: bytes) -> tuple[list[Body], KeyGen]: ...

    def encrypt(self, slot: int, key: Body, x: Vector, coins: bytes) -> Body: ...

    def decrypt(self, texts: list[Body], q: int, key: Body, function: Function, bound: int) -> int:
        """Dec, with one ciphertext per slot and the key that was issued as number `q`."""


def check_terms(function: Function, length: int) -> None:
    inside = all(alpha < length and beta < length for alpha, beta, _ in function)
    require(inside, "shape", "a term lies outside x")
