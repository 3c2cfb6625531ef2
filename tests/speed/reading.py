"""The CPU time of `train --method one-round` on a large file, beside polars reading that file.

Usage: python reading.py PATH_TO_SFEDV [ROWS], with the packages of requirements.txt.
docs/performance.md has the results. It fails if the ratio of the medians is above 2.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

RUNS = 7
WRITE = """
import sys, numpy as np, polars as pl
chance, rows = np.random.default_rng(0), int(sys.argv[2])
x = chance.normal(size=(rows, 30)).round(5)
y = (x @ chance.normal(size=30) + chance.normal(size=rows)).round(5)
ids = [f"p{row}" for row in chance.permutation(rows)]
pl.DataFrame({"id": ids, **{f"x{k}": x[:, k] for k in range(30)}, "y": y}).write_csv(sys.argv[1])
"""
# Starting Python and importing polars are not counted.
READ = """
import sys, time, polars as pl
start = time.process_time()
table = pl.read_csv(sys.argv[1])
print(time.process_time() - start)
"""


def train(sfedv: str, data: Path) -> tuple[float, float, float]:
    """CPU seconds, seconds on the clock, and peak memory in MiB."""
    flags = ["--party", data, "--id", "id", "--label", "y", "--method", "one-round"]
    start = time.perf_counter()
    with subprocess.Popen(
        [sfedv, "train", *flags, "--out", data.with_suffix(".json")],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit("training failed")
    return usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / 1024


def main(sfedv: str, rows: str = "1000000") -> None:
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "big.csv")
        subprocess.run([sys.executable, "-c", WRITE, data, rows], check=True)
        print(f"{rows} rows of 30 features, {data.stat().st_size / 1e6:.0f} MB")
        read = [sys.executable, "-c", READ, data]
        runs = [(*train(sfedv, data), float(subprocess.check_output(read))) for _ in range(RUNS)]
    ours, clock, memory, theirs = map(median, zip(*runs, strict=True))
    print(f"sfedv   {ours:.2f} CPU s, {clock:.2f} s on the clock, {memory:.0f} MiB")
    print(f"polars  {theirs:.2f} CPU s\nratio   {ours / theirs:.2f}")
    sys.exit(ours > 2 * theirs)


if __name__ == "__main__":
    main(*sys.argv[1:])
