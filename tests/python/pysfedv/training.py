"""§9: the plan, the update, and a whole run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from .agt22_fit import Agt22
from .batches import Schedule
from .coins import fresh_seed
from .encoding import Bounds, Precision, Table, check_magnitudes, encode_table, nearest
from .equations import products
from .errors import MAX_ITERATIONS, MAX_ROWS, RefusalError, require
from .fedv import Fedv
from .layout import Shape, Vector
from .one_time import OneTime
from .protocol import Party, Setting, Sfedv
from .sgp import Sgp

MAX_WEIGHT = 2**58


def protocol_for(scheme: str, shape: Shape) -> Sfedv | Fedv:
    if scheme == "one-time":
        return Sfedv(shape, OneTime(shape.slot_lengths, shape.columns))
    if scheme == "agt22":
        return Sfedv(shape, Agt22(shape))
    if scheme == "sgp":
        return Sfedv(shape, Sgp(shape.slot_lengths))
    if scheme == "fedv":
        return Fedv(shape)
    raise RefusalError("unsupported", "this scheme is not offered here")


def fresh_products(scheme: str, parties: list[Party], weights: Vector, iteration: int) -> Vector:
    """z from one iteration with fresh coins."""
    setting = parties[0].setting
    if scheme == "plain":
        batches = [party.batch(iteration) for party in parties]
        columns = [column for batch in batches for column in batch.columns]
        setting.weight_sum(weights)
        return products(columns, batches[setting.label_holder].labels or [], weights)
    protocol = protocol_for(scheme, setting.shape)
    return protocol.iterate(parties, weights, iteration, fresh_seed())[0]


@dataclass(frozen=True)
class Rule:
    rate: Fraction
    l2: Fraction
    l1: Fraction

    def __post_init__(self) -> None:
        require(self.rate > 0, "parameter", "the learning rate is 0")


@dataclass(frozen=True)
class Options:
    logistic: bool
    precision: Precision
    batch_size: int


class Plan:
    def __init__(self, options: Options, rows: int, features: list[int], holder: int) -> None:
        require(rows <= MAX_ROWS, "limit", "too many rows")
        require(holder < len(features), "shape", "no such label holder")
        self.logistic, self.a, self.b = options.logistic, options.precision.a, options.precision.b
        widths = [width + (client == holder) for client, width in enumerate(features)]
        self.shape = Shape(min(options.batch_size, rows), widths)
        self.intercept = self.shape.numbers(holder)[-1]
        rho = math.isqrt(rows) + 1
        label = 1 << (self.a + self.b - 1) if self.logistic else rho << (self.a + self.b)
        self.setting = Setting(self.shape, holder, Bounds(rho << self.a, label, 1 << (10 + self.b)))

    def function_weights(self, weights: Vector) -> Vector:
        self.shape.check_weights(weights)
        check_magnitudes(weights, MAX_WEIGHT)
        shift = (50 if self.logistic else 48) - self.b
        return [nearest(Fraction(w, 2**shift)) for w in weights]

    def update(self, rule: Rule, weights: Vector, z: Vector) -> Vector:
        require(len(z) == len(weights), "shape", "not one result per weight")
        kappa = 1 if self.logistic else 2
        divisor = self.shape.samples << (2 * self.a + self.b)
        new = []
        for f, w in enumerate(weights):
            g = Fraction(-kappa * z[f], divisor)
            sign = (w > 0) - (w < 0)
            p = 0 if f == self.intercept else rule.l2 * Fraction(w, 2**48) + rule.l1 * sign
            new.append(w - nearest(2**48 * rule.rate * (g + p)))
        require(max(map(abs, new)) <= MAX_WEIGHT, "diverged", "a weight is past its bound")
        return new


def train(
    scheme: str, options: Options, rule: Rule, tables: list[Table[float]], seed: bytes, count: int
) -> Iterator[tuple[Vector, Vector]]:
    """Yields z and the new weights for each of `count` iterations."""
    require(count > 0, "parameter", "no iterations")
    require(count <= MAX_ITERATIONS, "limit", "too many iterations")
    holders = [client for client, table in enumerate(tables) if table.labels is not None]
    require(len(holders) == 1, "shape", "not exactly one label holder")
    rows = len(tables[holders[0]].labels or [])
    plan = Plan(options, rows, [len(table.columns) for table in tables], holders[0])
    schedule = Schedule(seed, rows, plan.shape.samples)
    encoded = [encode_table(table, options.precision, options.logistic) for table in tables]
    parties = [Party(plan.setting, i, table, schedule) for i, table in enumerate(encoded)]
    weights = [0] * plan.shape.columns
    for iteration in range(count):
        z = fresh_products(scheme, parties, plan.function_weights(weights), iteration)
        weights = plan.update(rule, weights, z)
        yield z, weights
