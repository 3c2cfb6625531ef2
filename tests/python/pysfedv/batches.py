"""§9.2: which rows an iteration takes."""

from dataclasses import dataclass
from functools import lru_cache

from .encoding import Stream, derive
from .errors import MAX_ROWS, require


def batch_seed(number: int) -> bytes:
    return derive(bytes(32), "batch-seed", number)


@lru_cache(maxsize=1)
def epoch_order(seed: bytes, rows: int, epoch: int) -> list[int]:
    stream = Stream(derive(seed, "schedule", 0), "epoch", epoch)
    order = list(range(rows))
    for k in range(rows - 1, 0, -1):
        other = stream.below(k + 1)
        order[k], order[other] = order[other], order[k]
    return order


@dataclass(frozen=True)
class Schedule:
    seed: bytes
    rows: int
    samples: int

    def __post_init__(self) -> None:
        require(self.rows <= MAX_ROWS, "limit", "too many rows")
        require(0 < self.samples <= self.rows, "shape", "the batch is empty or too large")

    def batch(self, iteration: int) -> list[int]:
        epoch, number = divmod(iteration, self.rows // self.samples)
        start = number * self.samples
        return epoch_order(self.seed, self.rows, epoch)[start : start + self.samples]
