"""The CPU time of `gram`, beside SecretFlow's SPU computing a Gram matrix of the same size.

Usage: python spu_gram.py PATH_TO_SFEDV [RUNS], with Python 3.11 and the packages of
spu-requirements.txt. docs/performance.md has the results.

SPU runs SEMI2K over 64 bits. Its parties are threads that are linked in memory, so no socket is
opened. Neither side's time includes start-up, compilation or making the table.
"""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

# Without the thread limit, SPU's idle threads spin and it looks many times slower than it is.
os.environ.update(JAX_PLATFORMS="cpu", OMP_THREAD_LIMIT="1", OPENBLAS_NUM_THREADS="1")

import jax
import numpy as np
from numpy.typing import NDArray
from spu import api, libspu
from spu.utils import frontend

# The smallest size that `sfedv bench` times.
ROWS, COLUMNS = 100_000, 32
PARTIES = range(3)
PAIRS = [(i, j) for i in PARTIES for j in PARTIES if i <= j]
INPUTS = [f"in{party}" for party in PARTIES]
SECRET = libspu.Visibility.VIS_SECRET


def gram_blocks(*parts: jax.Array) -> jax.Array:
    """The blocks on and above the diagonal, since the matrix is symmetric."""
    return jax.numpy.concatenate([(parts[i].T @ parts[j]).ravel() for i, j in PAIRS])


class Spu:
    """Three parties that each hold a third of the table's columns."""

    def __init__(self, table: NDArray[np.float32], pool: ThreadPoolExecutor) -> None:
        self.pool = pool
        self.parts = tuple(map(np.ascontiguousarray, np.array_split(table, len(PARTIES), axis=1)))
        exact = [part.astype(np.float64) for part in self.parts]
        self.expected = np.concatenate([(exact[i].T @ exact[j]).ravel() for i, j in PAIRS])

        config = libspu.RuntimeConfig(
            protocol=libspu.ProtocolKind.SEMI2K, field=libspu.FieldType.FM64
        )
        # Each party keeps its own columns, as under `gram`, and does not secret-share them first.
        config.experimental_enable_colocated_optimization = True
        self.io = api.Io(len(PARTIES), config)
        visibility = [SECRET] * len(PARTIES)
        self.program = frontend.compile(
            frontend.Kind.JAX, gram_blocks, self.parts, {}, INPUTS, visibility, lambda _: ["out"]
        )[0]

        link = libspu.link.Desc()
        for party in PARTIES:
            link.add_party(f"id_{party}", f"thread_{party}")
        self.runtimes = list(
            pool.map(
                lambda party: api.Runtime(libspu.link.create_mem(link, party), config), PARTIES
            )
        )

    def seconds(self) -> float:
        """CPU seconds of all parties, from their inputs to the revealed matrix."""
        start = time.process_time()
        for owner, part in enumerate(self.parts):
            shares = self.io.make_shares(part, SECRET, owner)
            for runtime, share in zip(self.runtimes, shares, strict=True):
                runtime.set_var(INPUTS[owner], share)
        list(self.pool.map(lambda runtime: runtime.run(self.program), self.runtimes))
        result = self.io.reconstruct([runtime.get_var("out") for runtime in self.runtimes])
        elapsed = time.process_time() - start
        if not np.allclose(result, self.expected, rtol=1e-3, atol=1):
            sys.exit("SPU gave a wrong result")
        return elapsed


def gram_seconds(sfedv: str) -> float:
    """CPU seconds of all parties. `bench` checks its own result, and reports a median."""
    report = json.loads(subprocess.check_output([sfedv, "bench", "--scheme", "gram", "--json"]))
    for size in report["gram"]:
        if (size["rows"], size["columns"]) == (ROWS, COLUMNS):
            return float(size["total_seconds"])
    sys.exit(f"{sfedv} bench does not time {ROWS} rows by {COLUMNS} columns")


def main(sfedv: str, runs: str = "5") -> None:
    table = np.random.default_rng(0).normal(size=(ROWS, COLUMNS)).astype(np.float32)
    with ThreadPoolExecutor(len(PARTIES)) as pool:
        spu = Spu(table, pool)
        # The first run warms SPU up, and is not counted.
        spu.seconds()
        times = [
            (gram_seconds(sfedv), median(spu.seconds() for _ in range(3))) for _ in range(int(runs))
        ]
    ours, theirs = map(median, zip(*times, strict=True))
    print(f"{ROWS} rows by {COLUMNS} columns, medians of {runs} alternating runs")
    print(f"gram   {ours:.3f} CPU s\nSPU    {theirs:.3f} CPU s\nratio  {ours / theirs:.3f}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
