"""§19.5: the discrete Gaussian, and the matrix Ξ."""

from itertools import chain, repeat

from ..encoding import Stream
from ..errors import require
from ..layout import Vector
from .plan import Plan, triangle


def check_scale(s: int) -> None:
    require(1 <= s <= 2**62, "parameter", "the scale is not allowed")


class Sampler:
    def __init__(self, seed: bytes) -> None:
        stream = Stream(seed, "gram/noise", 0)
        self.words = chain.from_iterable(map(stream.words, repeat(64)))

    def below(self, m: int) -> int:
        power = 1 << (m - 1).bit_length()
        while (value := next(self.words) % power) >= m:
            pass
        return value

    def small(self, p: int, q: int) -> bool:
        k = 1
        while self.below(q) < p and self.below(k) == 0:
            k += 1
        return k % 2 == 1

    def decay(self, p: int, q: int) -> bool:
        return all(self.small(1, 1) for _ in range(p // q)) and self.small(p % q, q)

    def gaussian(self, s: int) -> int:
        check_scale(s)
        while True:
            m = self.below(s)
            if not self.small(m, s):
                continue
            while self.small(1, 1):
                m += s
            negative = self.below(2) == 1
            if negative and m == 0:
                continue
            h, j = divmod(abs(m - s), s)
            if self.decay(h * h, 2) and self.decay(h * j, s) and self.decay(j * j, 2 * s * s):
                return -m if negative else m


def noise(plan: Plan, seed: bytes | None) -> Vector:
    """The triangle of Ξ, which is zeros in a run without a noise seed."""
    if seed is None:
        return [0] * len(triangle(plan.n))
    sampler = Sampler(seed)

    def entry(f: int, g: int) -> int:
        if f == g == plan.intercept:
            return 0
        return sampler.gaussian(plan.scale(f, g))

    return [entry(f, g) for f, g in triangle(plan.n)]
