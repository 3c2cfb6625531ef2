"""§12.4 to §12.11: the bare scheme `agt22`."""

from collections import defaultdict
from dataclasses import dataclass
from operator import sub

from py_arkworks_bls12381 import GT, G1Point, G2Point

from .block import Block
from .curve import G1, G2, ORDER, draw, log_gt
from .encoding import Stream, derive
from .equations import Function
from .errors import require
from .layout import Vector
from .scheme import check_terms
from .wire import Body, Fields, Item, concatenate

MAX_POINTS = 1_500_000
LINK_POINTS = 5
INNER_POINTS = 7


@dataclass(frozen=True)
class Parameters:
    n: int
    m: int

    def __post_init__(self) -> None:
        require(self.n >= 2 and self.m >= 1, "shape", "fewer than two slots, or empty ones")
        points = self.n * self.places * sum(count for count, _ in self.ciphertext_fields)
        require(points <= MAX_POINTS, "limit", "the encryption keys would be too large")

    @property
    def places(self) -> int:
        return 5 * self.m + 21

    @property
    def padding(self) -> Vector:
        """The zeros at the end of f and f'."""
        return [0] * (self.m**2 * self.n + 1)

    @property
    def main_points(self) -> int:
        return self.n * self.m + 3 * self.m + 7

    @property
    def outer_points(self) -> int:
        return 2 * self.m**2 * self.n + 17

    @property
    def slot_pairs(self) -> list[tuple[int, int]]:
        """The pairs i < k, in the order of §12.10."""
        return [(i, k) for k in range(self.n) for i in range(k)]

    @property
    def ciphertext_fields(self) -> Fields:
        both = self.m * self.main_points + LINK_POINTS
        return [(both + self.outer_points, Item.G1), (both + INNER_POINTS, Item.G2)]

    @property
    def key_fields(self) -> Fields:
        per_slot = [(INNER_POINTS, Item.G1), (self.outer_points, Item.G2)]
        return [(len(self.slot_pairs), Item.SCALAR), *per_slot * self.n]

    def fold(self, function: Function) -> dict[tuple[int, int], int]:
        check_terms(function, self.n * self.m)
        folded: dict[tuple[int, int], int] = defaultdict(int)
        for alpha, beta, c in function:
            require(alpha // self.m != beta // self.m, "function", "a term within one slot")
            folded[min(alpha, beta), max(alpha, beta)] += c
        return folded


class MasterKey:
    def __init__(self, parameters: Parameters, coins: bytes) -> None:
        n, m = parameters.n, parameters.m
        self.parameters, self.coins = parameters, coins
        master = Stream(coins, "agt22/master", 0)
        self.u, self.u_tilde, self.v, self.v_tilde = (draw(master, n * m) for _ in range(4))
        self.w = [draw(master, n * m) for _ in range(n * m)]
        (self.tau,) = draw(Stream(coins, "agt22/tau", 0), 1)
        self.main = Block(Stream(coins, "agt22/main", 0), n * m + 3 * m + 4)
        self.link = Block(Stream(coins, "agt22/link", 0), 2)
        outer_length = 2 * (m * m * n + 6) + 2
        self.outer = [Block(Stream(coins, "agt22/outer", i), outer_length) for i in range(n)]
        self.inner = [Block(Stream(coins, "agt22/inner", i), 4) for i in range(n)]
        self.key_seed = derive(coins, "agt22/keys", 0)
        self.issued = 0

    def outer_vector(self, f: Vector, pair: Vector, last: int) -> Vector:
        """The argument of an outer block in §12.4."""
        first_half = [*f, *self.parameters.padding, *pair, 0]
        return first_half + [0] * len(first_half) + [last, 0]

    def ciphertext_draws(self, slot: int, place: int) -> Vector:
        stream = Stream(self.coins, "agt22/ciphertext", slot * self.parameters.places + place)
        return draw(stream, 2 * self.parameters.m + 10)

    def master_ciphertext(self, slot: int, place: int) -> Body:
        n, m = self.parameters.n, self.parameters.m
        s, s_tilde, r, t, z1, z2, *blinds = self.ciphertext_draws(slot, place)
        lefts, rights = iter(blinds[: m + 2]), iter(blinds[m + 2 :])
        text, zeros = Body(), [0] * (3 * m)
        for j in range(m):
            alpha, x = slot * m + j, int(j == place)
            unit = [s if beta == alpha else 0 for beta in range(n * m)]
            column = [s_tilde * row[alpha] for row in self.w]
            a = [x, 0, *unit, r * self.u[alpha], self.v[alpha], *zeros]
            b = [x, 0, *column, self.u_tilde[alpha], t * self.v_tilde[alpha], *zeros]
            text.g1.extend(self.main.left(a, next(lefts)))
            text.g2.extend(self.main.right(b, next(rights)))
        text.g1.extend(self.link.left([s, 0], next(lefts)))
        text.g2.extend(self.link.right([s_tilde, 0], next(rights)))
        outer = self.outer_vector([r, t], [z1, z2], self.tau)
        text.g1.extend(self.outer[slot].left(outer, next(lefts)))
        text.g2.extend(self.inner[slot].right([0, -z1, -z2, 0], next(rights)))
        return text

    def encryption_key(self, slot: int) -> Body:
        places = range(self.parameters.places)
        return concatenate(self.master_ciphertext(slot, place) for place in places)

    def key_values(self, function: Function) -> dict[str, Vector]:
        """The scalars of the next key, under their names of §12.12."""
        n, m = self.parameters.n, self.parameters.m
        phi, psi = [0] * n, [0] * n
        sigma = dict.fromkeys(self.parameters.slot_pairs, 0)
        for (alpha, beta), c in self.parameters.fold(function).items():
            phi[alpha // m] += c * self.u[alpha] * self.u_tilde[beta]
            psi[beta // m] += c * self.v[alpha] * self.v_tilde[beta]
            sigma[alpha // m, beta // m] += c * self.w[alpha][beta]
        stream = Stream(self.key_seed, "agt22/key", self.issued)
        a, rho = draw(stream, 2), draw(stream, n - 1)
        values = {
            "a": a,
            "rho": [*rho, -sum(rho)],
            "inner_blinds": draw(stream, n),
            "outer_blinds": draw(stream, n),
            "phi": phi,
            "psi": psi,
            "sigma": list(sigma.values()),
        }
        return {name: [value % ORDER for value in scalars] for name, scalars in values.items()}

    def key_gen(self, function: Function) -> Body:
        values = self.key_values(function)
        self.issued += 1
        key, a = Body(values["sigma"]), values["a"]
        for i in range(self.parameters.n):
            outer = self.outer_vector([values["phi"][i], values["psi"][i]], a, values["rho"][i])
            key.g1.extend(self.inner[i].left([0, *a, 0], values["inner_blinds"][i]))
            key.g2.extend(self.outer[i].right(outer, values["outer_blinds"][i]))
        return key


def draw_gamma(parameters: Parameters, slot: int, coins: bytes) -> Vector:
    return draw(Stream(coins, "agt22/encrypt", slot), 2 * parameters.m + 10)


def encrypt(parameters: Parameters, slot: int, key: Body, x: Vector, coins: bytes) -> Body:
    factors = [*x, 1 - sum(x), *draw_gamma(parameters, slot, coins)]
    masters = key.split(parameters.places)
    terms, zeros = masters[: parameters.m + 1], masters[parameters.m + 1 :]
    for odd, even in zip(zeros[::2], zeros[1::2], strict=True):
        terms.append(Body([], [*map(sub, odd.g1, even.g1)], [*map(sub, odd.g2, even.g2)]))
    ones = G1.combine(factors, [term.g1 for term in terms])
    twos = G2.combine(factors, [term.g2 for term in terms])
    return Body([], ones, twos)


def decrypt(
    parameters: Parameters, texts: list[Body], key: Body, function: Function, bound: int
) -> int:
    m, size = parameters.m, parameters.main_points
    link = slice(m * size, m * size + LINK_POINTS)
    ones: list[G1Point] = []
    twos: list[G2Point] = []

    for (alpha, beta), c in parameters.fold(function).items():
        ones += G1.combine([c], [texts[alpha // m].g1[alpha % m * size :][:size]])
        twos += texts[beta // m].g2[beta % m * size :][:size]

    sigma = dict(zip(parameters.slot_pairs, key.numbers, strict=True))
    for k in range(1, parameters.n):
        ones += G1.combine([-sigma[i, k] for i in range(k)], [t.g1[link] for t in texts[:k]])
        twos += texts[k].g2[link]

    for text, share in zip(texts, key.split(parameters.n), strict=True):
        ones += [-point for point in text.g1[link.stop :] + share.g1]
        twos += share.g2 + text.g2[link.stop :]

    return log_gt(GT.multi_pairing(ones, twos), bound)
