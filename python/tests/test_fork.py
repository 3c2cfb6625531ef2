"""Every scheme trains in a process that was forked after its parent had trained."""

import multiprocessing

import numpy as np
import pytest

from sfedv import LinearRegression

X = np.array([[1.0], [4.0], [2.0], [7.0], [3.0], [5.0]])
Y = np.array([2.0, 7.0, 5.0, 13.0, 5.0, 11.0])
SMALL = {"iterations": 2, "batch_size": 2, "min_batch_size": 2, "data_bits": 8, "weight_bits": 10}


def coefficients(scheme: str) -> list[float]:
    options = {"method": "one-round"} if scheme == "gram" else SMALL
    return LinearRegression(scheme=scheme, parties=[[0]], **options).fit(X, Y).coef_.tolist()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("scheme", ["sgp", "agt22", "fedv", "one-time", "gram"])
def test_a_forked_process_gets_the_weights_of_its_parent(scheme: str) -> None:
    expected = coefficients(scheme)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(coefficients, [scheme]).get(timeout=60) == expected
    if scheme != "gram":
        assert expected == coefficients("plain") != [0.0]
