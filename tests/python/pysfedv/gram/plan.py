"""§18.1, §19.3 and §19.4: the plan, and the checks of §18.2, §18.3 and §19.6 that it fixes."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ..errors import MAX_CLIENTS, MAX_COLUMNS, MAX_ROWS, require
from ..layout import Matrix, Vector, dot
from .accounting import rho_units, scales


def triangle(n: int) -> list[tuple[int, int]]:
    return [(f, g) for f in range(n) for g in range(f, n)]


def symmetric(entries: Vector, n: int) -> Matrix:
    require(len(entries) == n * (n + 1) // 2, "shape", "a triangle has the wrong length")
    matrix = [[0] * n for _ in range(n)]
    for (f, g), entry in zip(triangle(n), entries, strict=True):
        matrix[f][g] = matrix[g][f] = entry
    return matrix


@dataclass(frozen=True)
class Privacy:
    epsilon: Fraction
    delta: Fraction
    sources: list[int]
    weighted: bool

    def label_weight(self) -> int:
        """t."""
        return max(1, math.isqrt(sum(self.sources) // 2)) if self.weighted else 1

    def check(self, features: list[int]) -> None:
        require(len(self.sources) == len(features), "shape", "not one count per client")
        for count, width in zip(self.sources, features, strict=False):
            require(count <= width, "shape", "more source columns than features")
            require(count > 0 or width == 0, "shape", "features without a source column")


class Plan:
    def __init__(
        self,
        rows: int,
        features: list[int],
        holder: int,
        privacy: Privacy | None,
        block_rows: int | None = None,
    ) -> None:
        require(rows > 0, "shape", "no rows")
        require(holder < len(features), "shape", "no such label holder")
        require(rows <= MAX_ROWS, "limit", "too many rows")
        require(len(features) <= MAX_CLIENTS, "limit", "too many clients")
        require(sum(features) + 1 <= MAX_COLUMNS, "limit", "too many columns")
        self.rows, self.holder, self.privacy = rows, holder, privacy
        self.widths = [width + 2 * (i == holder) for i, width in enumerate(features)]
        self.clients, self.n = len(features), sum(self.widths)
        self.intercept, self.label = self.columns_of(holder)[-2:]

        if block_rows is None:
            block_rows = max(256, 1 << ((2**16 // self.n).bit_length() - 1))
        require(block_rows > 0, "shape", "a block has no rows")
        require(block_rows * self.n <= 2**24, "limit", "a block is too large")
        self.block_rows, self.blocks = block_rows, -(-rows // block_rows)

        self.sigma = self.diagonal_sigma = units = c = 0
        self.t = 1
        if privacy is not None:
            privacy.check(features)
            units, self.t = rho_units(privacy.epsilon, privacy.delta), privacy.label_weight()
            c = sum(privacy.sources) + 1 + self.t**2
        for a in reversed(range(32)):
            if privacy is not None:
                self.sigma, self.diagonal_sigma = scales(units, c * 4**a)
            if rows * 4**a + 32 * self.sigma <= 2**62:
                break
        self.a = a
        self.unit: int = rows << (2 * a)
        self.bound: int = rows * (2**a + 1) ** 2

    def columns_of(self, client: int) -> range:
        require(client < self.clients, "shape", "no such client")
        first = sum(self.widths[:client])
        return range(first, first + self.widths[client])

    def block(self, b: int) -> range:
        return range(b * self.block_rows, min((b + 1) * self.block_rows, self.rows))

    def weight(self, f: int) -> int:
        return self.t if f == self.label else 1

    def scale(self, f: int, g: int) -> int:
        """The scale of the noise on one entry."""
        unweighted = self.diagonal_sigma if f == g else self.sigma
        return -(-unweighted // (self.weight(f) * self.weight(g)))

    def check_table(self, client: int, columns: Matrix) -> None:
        own = self.columns_of(client)
        require(len(columns) == len(own), "shape", "a table has the wrong width")
        require(all(len(x) == self.rows for x in columns), "shape", "a column has the wrong length")
        require(all(dot(x, x) <= self.bound for x in columns), "range", "a column is too long")
        if client == self.holder:
            require(set(columns[-2]) == {2**self.a}, "range", "the intercept is not 1")
        if self.privacy is not None:
            share = self.privacy.sources[client] + (1 + self.t**2) * (client == self.holder)
            weighted = [[self.weight(f) * v for v in x] for f, x in zip(own, columns, strict=True)]
            longest = max((dot(row, row) for row in zip(*weighted, strict=True)), default=0)
            require(longest <= share * 4**self.a, "range", "a row is too long")

    def check_result(self, entries: Vector) -> None:
        v, slack = symmetric(entries, self.n), 32 * self.sigma
        exact = v[self.intercept][self.intercept] == self.unit
        require(exact, "decryption", "the intercept's entry is wrong")
        for f, g in triangle(self.n):
            if f == g:
                possible = -slack <= v[f][f] <= self.bound + slack
            elif self.privacy is None:
                possible = v[f][g] ** 2 <= v[f][f] * v[g][g]
            else:
                possible = abs(v[f][g]) <= self.bound + slack
            require(possible, "decryption", "no table gives this result")
