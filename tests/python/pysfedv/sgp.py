"""§22: the scheme `sgp`."""

from collections import defaultdict

from py_arkworks_bls12381 import GT

from .curve import G1, G2, ORDER, draw, log_gt
from .encoding import Stream, derive, little_endian
from .equations import Function
from .errors import require
from .layout import Matrix, Vector, dot, join
from .scheme import KeyGen, check_terms
from .wire import Body, Fields, Item, Kind, concatenate

MAX_SLOTS = 257
MAX_LENGTH = 65_536


def times(matrix: Matrix, column: Vector) -> Vector:
    return [dot(row, column) % ORDER for row in matrix]


class Secrets:
    """What one encryption key expands to."""

    def __init__(self, key: Body, length: int) -> None:
        shared, own = (little_endian(seed, 256) for seed in key.numbers)
        self.gamma, w00, w01, w10, w11 = draw(Stream(shared, "sgp/encryption", 0), 5)
        if (w00 * w11 - w01 * w10) % ORDER == 0:
            w00, w01, w10, w11 = 1, 0, 0, 1
        inverse = pow(w00 * w11 - w01 * w10, -1, ORDER)
        self.w = [[w00, w01], [w10, w11]]
        self.w_star = [[v * inverse % ORDER for v in row] for row in [[w11, -w10], [-w01, w00]]]
        masks = draw(Stream(own, "sgp/masks", 0), 2 * length)
        self.s, self.t = masks[::2], masks[1::2]

    def a(self, x: Vector) -> Vector:
        pairs = zip(x, self.s, strict=True)
        return join([times(self.w_star, [value, self.gamma * s]) for value, s in pairs])

    def b(self, x: Vector) -> Vector:
        return join([times(self.w, [value, -t]) for value, t in zip(x, self.t, strict=True)])


class MasterKey:
    def __init__(self, slots: list[Secrets]) -> None:
        self.s = join([slot.s for slot in slots])
        self.t = join([slot.t for slot in slots])

    def scalar(self, function: Function) -> int:
        check_terms(function, len(self.s))
        return sum(c * self.s[j] * self.t[k] for j, k, c in function) % ORDER

    def key_gen(self, function: Function) -> Body:
        return Body(g2=[G2.times(self.scalar(function))])


class Sgp:
    number = 5

    def __init__(self, lengths: list[int]) -> None:
        require(sum(lengths) > 0, "shape", "no entries")
        require(len(lengths) <= MAX_SLOTS, "limit", "too many slots")
        require(sum(lengths) <= MAX_LENGTH, "limit", "too many entries")
        self.lengths = lengths

    def fields(self, kind: Kind, index: int) -> Fields:
        if kind is Kind.ENCRYPTION_KEY:
            return [(2, Item.SEED)]
        if kind is Kind.CIPHERTEXT:
            points = 2 * self.lengths[index]
            return [(int(index == 0), Item.G1), (points, Item.G1), (points, Item.G2)]
        return [(1, Item.G2)]

    def expand(self, slot: int, key: Body) -> Secrets:
        return Secrets(key, self.lengths[slot])

    def setup(self, coins: bytes) -> tuple[list[Body], KeyGen]:
        shared = derive(coins, "sgp/shared", 0)
        seeds = [[shared, derive(coins, "sgp/slot", i)] for i in range(len(self.lengths))]
        keys = [Body([int.from_bytes(seed, "little") for seed in pair]) for pair in seeds]
        return keys, MasterKey([self.expand(i, key) for i, key in enumerate(keys)]).key_gen

    def encrypt(self, slot: int, key: Body, x: Vector, coins: bytes) -> Body:
        secrets = self.expand(slot, key)
        gamma = [secrets.gamma] if slot == 0 else []
        return Body([], [*map(G1.times, gamma + secrets.a(x))], [*map(G2.times, secrets.b(x))])

    def decrypt(self, texts: list[Body], q: int, key: Body, function: Function, bound: int) -> int:
        whole = concatenate(texts)
        gamma, *a = whole.g1
        rows: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for j, k, c in function:
            rows[j][k] += c
        ones, twos = [gamma], [*key.g2]
        for j, row in rows.items():
            ones += a[2 * j : 2 * j + 2]
            twos += G2.combine([*row.values()], [whole.g2[2 * k : 2 * k + 2] for k in row])
        return log_gt(GT.multi_pairing(ones, twos), bound)
