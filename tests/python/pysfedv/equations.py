"""§3: the equations, and function vectors."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .errors import require
from .layout import Batch, Matrix, Shape, Vector, dot, vec

# The terms (row, column, coefficient) of a quadratic function.
Function = list[tuple[int, int, int]]


def evaluate(function: Function, x: Vector) -> int:
    return sum(c * x[alpha] * x[beta] for alpha, beta, c in function)


def subcgen(shape: Shape, weights: Vector) -> Function:
    """§3.5: d, read as S rows of M entries."""
    shape.check_weights(weights)
    signed = [-w for w in weights] + [1]
    size = shape.samples
    return [(s, f * size + s, c) for s in range(size) for f, c in enumerate(signed)]


def function_vector(shape: Shape, weights: Vector, number: int) -> Function:
    """§3.6: d, moved down to the rows of the column with this number."""
    return [(number * shape.samples + s, beta, c) for s, beta, c in subcgen(shape, weights)]


def scores(columns: Matrix, weights: Vector, samples: int) -> Vector:
    """X·w."""
    return [dot([column[s] for column in columns], weights) for s in range(samples)]


def prediction_error(columns: Matrix, labels: Vector, weights: Vector) -> Vector:
    """Eq. 1."""
    return [y - t for y, t in zip(labels, scores(columns, weights, len(labels)), strict=True)]


def products(columns: Matrix, labels: Vector, weights: Vector) -> Vector:
    """z, as in Eq. 4."""
    u = prediction_error(columns, labels, weights)
    return [dot(u, column) for column in columns]


@dataclass(frozen=True)
class Equations:
    """Each equation in its own form. `q` is the number of column (i, p), and `j` a client."""

    batch: Batch
    weights: Vector

    def __post_init__(self) -> None:
        self.batch.shape.check_weights(self.weights)

    @property
    def samples(self) -> int:
        return self.batch.shape.samples

    def weights_of(self, j: int) -> Vector:
        return [self.weights[f] for f in self.batch.shape.numbers(j)]

    def eq1(self) -> Vector:
        return prediction_error(self.batch.columns, self.batch.labels, self.weights)

    def eq2(self) -> list[Fraction]:
        return [Fraction(-2 * self.eq6(q), self.samples) for q in range(len(self.weights))]

    def eq3(self) -> list[Fraction]:
        return [Fraction(-2 * z, self.samples) for z in self.eq4_z()]

    def eq4_z(self) -> Vector:
        return products(self.batch.columns, self.batch.labels, self.weights)

    def eq4_cross(self, q: int, j: int) -> int:
        weights = self.weights_of(j)
        return dot(scores(self.batch.clients[j], weights, self.samples), self.batch.columns[q])

    def eq4_label(self, q: int) -> int:
        return dot(self.batch.labels, self.batch.columns[q])

    def all_cross(self, q: int) -> int:
        return sum(self.eq4_cross(q, j) for j in range(self.batch.shape.clients))

    def eq5(self, q: int) -> int:
        return evaluate(function_vector(self.batch.shape, self.weights, q), self.batch.flatten())

    def eq6(self, q: int) -> int:
        return self.eq4_label(q) - self.all_cross(q)

    def block(self, s: int, weights: Vector) -> Vector:
        """§3.4. The block of the labels is that of the one weight 1."""
        require(s < self.samples, "shape", "no such sample")
        return [w if row == s else 0 for w in weights for row in range(self.samples)]

    def eq7(self, q: int, j: int) -> int:
        return sum(self.eq10_left(q, j, s) for s in range(self.samples))

    def eq8(self, q: int, j: int) -> int:
        return sum(self.eq10_right(q, j, s) for s in range(self.samples))

    def eq9(self, q: int) -> int:
        column, y = self.batch.columns[q], self.batch.labels
        return sum(column[s] * dot(self.block(s, [1]), y) for s in range(self.samples))

    def eq10_left(self, q: int, j: int, s: int) -> int:
        weights = self.weights_of(j)
        row = [column[s] for column in self.batch.clients[j]]
        return dot(weights, row) * self.batch.columns[q][s]

    def eq10_right(self, q: int, j: int, s: int) -> int:
        block = self.block(s, self.weights_of(j))
        return dot(block, vec(self.batch.clients[j])) * self.batch.columns[q][s]

    def eq14(self) -> list[Fraction]:
        t = scores(self.batch.columns, self.weights, self.samples)
        fourfold = [t[s] - 4 * y + 2 for s, y in enumerate(self.batch.labels)]
        return [Fraction(dot(fourfold, column), 4 * self.samples) for column in self.batch.columns]

    def eq15(self) -> list[Fraction]:
        return [
            (Fraction(sum(column), 2) - self.eq4_label(q) + Fraction(self.all_cross(q), 4))
            / self.samples
            for q, column in enumerate(self.batch.columns)
        ]


def softplus(t: float) -> float:
    """log(1 + e^t), without overflow."""
    return max(t, 0.0) + math.log1p(math.exp(-abs(t)))


def sigmoid(t: float) -> float:
    """Eq. 11."""
    return math.exp(-softplus(-t))


def logistic_loss(t: list[float], y: list[float]) -> float:
    """Eq. 12."""
    require(len(t) == len(y) > 0, "shape", "not one label per score, or none")
    losses = [y[s] * softplus(-t[s]) + (1 - y[s]) * softplus(t[s]) for s in range(len(t))]
    return sum(losses) / len(t)


def series(t: Fraction) -> Fraction:
    """Eq. 13, without log 2."""
    return -t / 2 + t**2 / 8 - t**4 / 192
