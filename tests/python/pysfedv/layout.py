"""§2: the layout of x and of its Kronecker square."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from .errors import MAX_CLIENTS, MAX_COLUMNS, MAX_ENTRIES, MAX_PRODUCT, require

Vector = list[int]
Matrix = list[Vector]


def dot(u: Sequence[int], v: Sequence[int]) -> int:
    total: int = sum(map(mul, u, v))
    return total


def join(parts: Sequence[Sequence[int]]) -> Vector:
    return [value for part in parts for value in part]


def vec(columns: Matrix) -> Vector:
    return join(columns)


def kronecker(u: Vector, v: Vector) -> Vector:
    require(len(u) * len(v) <= MAX_PRODUCT, "limit", "the product is too long")
    return [a * b for a in u for b in v]


@dataclass(frozen=True)
class Shape:
    samples: int
    features: list[int]

    def __post_init__(self) -> None:
        require(self.samples > 0 and self.columns > 0, "shape", "no samples or no columns")
        require(self.clients <= MAX_CLIENTS, "limit", "too many clients")
        require(self.columns <= MAX_COLUMNS, "limit", "too many columns")
        require(self.length <= MAX_ENTRIES, "limit", "x is too long")

    @property
    def clients(self) -> int:
        """N, which is also the slot of the labels."""
        return len(self.features)

    @property
    def columns(self) -> int:
        """F."""
        return sum(self.features)

    @property
    def length(self) -> int:
        """M."""
        return self.samples * (self.columns + 1)

    @property
    def slot_lengths(self) -> list[int]:
        return [self.samples * width for width in [*self.features, 1]]

    def numbers(self, client: int) -> range:
        """The numbers of a client's columns."""
        require(client < self.clients, "shape", "no such client")
        first = sum(self.features[:client])
        return range(first, first + self.features[client])

    def number(self, client: int, column: int) -> int:
        numbers = self.numbers(client)
        require(column < len(numbers), "shape", "no such column")
        return numbers.start + column

    def locate(self, position: int) -> tuple[int, int, int]:
        """The slot, column and sample of an entry of x."""
        column, sample = divmod(position, self.samples)
        for client, width in enumerate(self.features):
            if column < width:
                return client, column, sample
            column -= width
        return self.clients, 0, sample

    def factors(self, index: int) -> tuple[int, int]:
        """The two positions in x whose product is this entry of the square."""
        require(0 <= index < self.length**2, "shape", "no such entry")
        return divmod(index, self.length)

    def check_weights(self, weights: Vector) -> None:
        require(len(weights) == self.columns, "shape", "not one weight per column")


class Batch:
    """Every client's matrix, given row by row and kept column by column, and the labels."""

    def __init__(self, matrices: list[Matrix], labels: Vector) -> None:
        for rows in matrices:
            require(len(rows) == len(labels), "shape", "not one row per label")
            require(len(set(map(len, rows))) <= 1, "shape", "rows differ in length")
        self.clients: list[Matrix] = [
            [list(c) for c in zip(*rows, strict=True)] for rows in matrices
        ]
        self.columns = [column for columns in self.clients for column in columns]
        self.labels = labels
        self.shape = Shape(len(labels), [len(columns) for columns in self.clients])

    def flatten(self) -> Vector:
        return join([*map(vec, self.clients), self.labels])
