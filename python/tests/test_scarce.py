"""Short of memory or of threads, Python raises or goes on. The interpreter never dies."""

import subprocess
import sys

import numpy as np
import pytest

import sfedv

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

_START = """
import resource, warnings
import numpy as np
import sfedv
from sfedv import LinearRegression, LogisticRegression
warnings.simplefilter("ignore")
def allow(megabytes):
    held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (held + (megabytes << 20), resource.RLIM_INFINITY))
"""


def _output(script: str) -> str:
    ran = subprocess.run([sys.executable, "-c", _START + script], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def test_a_table_that_grows_past_the_memory_is_refused() -> None:
    said = _output("""
levels = [f"z{k}" for k in range(4000)]
private = dict(method="one-round", epsilon=1, ranges={"x0": levels})
allow(1000)
for cell in ["z1", "z" * 100_000]:
    try:
        LogisticRegression(**private).fit([[cell]] * 60_000, [0, 1] * 30_000)
    except (sfedv.Error, MemoryError) as error:
        print(getattr(error, "error_class", "memory"), error)
""").splitlines()
    assert said[0].startswith("limit encoding 60000 rows of 4000 features")
    assert said[1].startswith("memory a copy of the table")


def test_a_fit_goes_on_where_no_thread_can_start() -> None:
    # A thread's stack takes 8 MB.
    said = _output("""
X = np.arange(20.0).reshape(-1, 1)
allow(6)
for _ in range(2):
    print(round(LinearRegression(method="one-round").fit(X, 3 * X[:, 0]).coef_[0], 6))
""")
    assert said.split() == ["3.0", "3.0"]


@pytest.mark.parametrize("parameter", ["scheme", "l2", "categorical"])
def test_no_error_quotes_a_long_value_whole(parameter: str) -> None:
    long = "x" * 100_000
    estimator = sfedv.LinearRegression(
        **{parameter: [long] if parameter == "categorical" else long}
    )
    with pytest.raises(sfedv.Error, match="x…x") as refusal:
        estimator.fit(np.eye(3), [1, 2, 3])
    assert len(str(refusal.value)) < 2100
