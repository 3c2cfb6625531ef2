"""§19.4: from a budget to rho, and from rho to the scales."""

import math
from fractions import Fraction
from functools import lru_cache

from ..errors import require

ONE = 10**18
U = 2**16


def log_ratio(p: int, q: int) -> int:
    """H."""
    term, total = (p << 128) // q, 0
    for j in range(48):
        total += term // (2 * j + 1)
        term = term * p * p // (q * q)
    return 2 * total


LOG_2 = log_ratio(1, 3)


def log(x: int) -> int:
    """Λ."""
    m = x.bit_length() - 1
    return m * LOG_2 + log_ratio(x - 2**m, x + 2**m)


@lru_cache
def rho_units(epsilon: Fraction, delta: Fraction) -> int:
    """rho, in units of 10^-18."""
    require(epsilon > 0, "parameter", "epsilon is 0")
    require(0 < delta < 1, "parameter", "delta is not between 0 and 1")
    e, surprise = int(epsilon * ONE), log(ONE) - log(int(delta * ONE))

    def allowed(beta: int) -> int:
        """P."""
        cost = (surprise - log(beta + U) + log(U)) * U + (log(beta) - log(beta + U)) * beta
        return (2**128 * e * beta - ONE * cost) * U // (beta * (beta + U))

    low, high = 1, 2**48
    while low < high:
        beta = (low + high) // 2
        if allowed(beta + 1) > allowed(beta):
            low = beta + 1
        else:
            high = beta
    units = (allowed(low) >> 128) - 1
    require(units > 0, "parameter", "the budget is too small")
    return units


def least_root(square: Fraction) -> int:
    """The least integer whose square is at least this positive number."""
    return math.isqrt(math.ceil(square) - 1) + 1


def scales(units: int, row_bound: int) -> tuple[int, int]:
    """The scales off and on the diagonal, for rows whose squares sum to at most `row_bound`."""
    square = Fraction(row_bound**2 * ONE, units)
    return least_root(square / 2), least_root(square)
