"""§12.3: the inner-product block."""

from py_arkworks_bls12381 import G1Point, G2Point

from .curve import G1, G2, ORDER, draw
from .encoding import Stream
from .layout import Matrix, Vector, dot


def row_times(row: Vector, matrix: Matrix) -> Vector:
    # Most entries of the rows are 0.
    used = [k for k, value in enumerate(row) if value]
    values = [row[k] for k in used]
    return [dot(values, [matrix[k][j] for k in used]) % ORDER for j in range(len(matrix))]


def dual(low: Matrix, up: Matrix) -> Matrix:
    """The transposed inverse of low·up: row j solves low·up·x = the unit vector j."""
    size = len(low)
    inverses = [pow(up[i][i], -1, ORDER) for i in range(size)]
    rows = []
    for j in range(size):
        y: Vector = []
        for i in range(size):
            y.append((int(i == j) - dot(low[i], y)) % ORDER)
        x: Vector = []
        for i in reversed(range(size)):
            x.insert(0, (y[i] - dot(up[i][i + 1 :], x)) * inverses[i] % ORDER)
        rows.append(x)
    return rows


class Block:
    def __init__(self, stream: Stream, length: int) -> None:
        size = length + 3
        t = [draw(stream, size) for _ in range(size)]
        low = [[*t[i][:i], 1] + [0] * (size - i - 1) for i in range(size)]
        up = [[0] * i + [t[i][i] or 1, *t[i][i + 1 :]] for i in range(size)]
        self.b = [row_times(row, up) for row in low]
        self.b_star = dual(low, up)

    def left_scalars(self, a: Vector, blind: int) -> Vector:
        return row_times([*a, blind, 0, 0], self.b)

    def right_scalars(self, b: Vector, blind: int) -> Vector:
        return row_times([*b, 0, blind, 0], self.b_star)

    def left(self, a: Vector, blind: int) -> list[G1Point]:
        return [G1.times(c) for c in self.left_scalars(a, blind)]

    def right(self, b: Vector, blind: int) -> list[G2Point]:
        return [G2.times(c) for c in self.right_scalars(b, blind)]
