"""With ε, no row's values change how another row is read, in any container. Spec: §19.8."""

import datetime
import json
import random
from collections import deque
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import sfedv
from sfedv import _native

pytestmark = pytest.mark.filterwarnings("ignore::sfedv.TrainingWarning")
Rows = list[list[Any]]
RANGES = {0: ["False", "True"], 1: (0, 4), 2: ["red", "1", "2.5"]}
# For each column, the types that it may have.
SOUND = [[[False, True]], [[1, 3], [0.5, 2.25], ["1.5", "3"]], [["red", "RED"], [1, 2], [2.5, 1.0]]]
ANYTHING = [
    *(None, np.nan, pd.NA, pd.NaT, True, np.False_, 0, 7, 2**70, -(10**5000), 1.0, np.float32(2.5)),
    *(np.inf, Decimal("2.5"), "", "NA", "YES", "red", "1,750", "unknown", "\ud800", b"1", 1j),
    *([1, 2], np.ones(2), {}, datetime.date(2020, 1, 1), pd.Timestamp(0)),
    *(Decimal("sNaN"), np.timedelta64(1, "D")),
]


def objects(cells: list[Any]) -> Any:
    return np.fromiter(cells, dtype=object, count=len(cells))


def typed(kind: Callable[[list[Any]], Any], cells: list[Any]) -> Any:
    """A library that has one type for a column can hold some tables only."""
    try:
        return kind(cells)
    except (TypeError, ValueError, ArithmeticError, NotImplementedError, pl.exceptions.PolarsError):
        raise LookupError from None


def by_column(rows: Rows, kind: Callable[[list[Any]], Any]) -> dict[str, Any]:
    return {f"x{at}": typed(kind, list(cells)) for at, cells in enumerate(zip(*rows, strict=True))}


def nullable(cells: list[Any]) -> Any:
    return pd.Series(objects(cells)).convert_dtypes()


def of_one_type(cells: list[Any]) -> list[Any]:
    """polars and Arrow would turn a cell into the type of another, before `fit` could see it."""
    if len({type(cell) for cell in cells if cell is not None}) > 1:
        raise TypeError
    return cells


def of_polars(cells: list[Any]) -> Any:
    return pl.Series(of_one_type(cells))


def of_arrow(cells: list[Any]) -> Any:
    return pa.array(of_one_type(cells))


def encoded(cells: list[Any]) -> Any:
    return pa.chunked_array([of_arrow(cells).dictionary_encode()])


def masked(cells: list[Any]) -> Any:
    hidden = [cell is None for cell in cells]
    return np.ma.array(objects([999 if cell is None else cell for cell in cells]), mask=hidden)


def categories(cells: list[Any]) -> Any:
    # pandas would spell True and 1 as whichever comes first.
    return pd.Series(of_one_type(cells), dtype="category")


CONTAINERS: dict[str, tuple[Callable[[Rows], Any], Callable[[list[Any]], Any]]] = {
    "lists": (lambda rows: rows, list),
    "tuples": (lambda rows: tuple(map(tuple, rows)), tuple),
    "deque": (deque, lambda cells: [[cell] for cell in cells]),
    "list of arrays": (lambda rows: [objects(row) for row in rows], deque),
    "array": (lambda rows: np.stack([objects(row) for row in rows]), objects),
    "pandas": (lambda rows: pd.DataFrame(by_column(rows, pd.Series)), pd.Series),
    "pandas, nullable": (lambda rows: pd.DataFrame(by_column(rows, nullable)), nullable),
    "polars": (lambda rows: pl.DataFrame(by_column(rows, of_polars)), of_polars),
    "arrow": (lambda rows: pa.table(by_column(rows, of_arrow)), of_arrow),
    "arrow, dictionary": (lambda rows: pa.table(by_column(rows, encoded)), encoded),
    "pandas, categories": (lambda rows: pd.DataFrame(by_column(rows, categories)), categories),
    "masked": (lambda rows: np.ma.stack([masked(row) for row in rows]), masked),
}


def read(container: str, rows: Rows, labels: list[Any], y: Any) -> tuple[Any, Any] | None:
    """Each row as it was encoded, and all of the model but its weights. None is a refusal."""
    as_table, as_column = CONTAINERS[container]
    X, given = as_table(rows), typed(as_column, labels)
    passed, fit = [], _native.fit
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_native, "fit", lambda *args: passed.append(args) or fit(*args))
        ranges = RANGES | ({"y": y} if y else {})
        estimator = sfedv.LogisticRegression(method="one-round", epsilon=1, ranges=ranges)
        try:
            estimator.fit(X, given)
        except sfedv.Error:
            return None
    model = json.loads(estimator._model.text)
    public = [model["parties"], repr(estimator.classes_), estimator._sign, estimator.coef_.shape]

    # With these weights a row's score spells its features, and with one more column its label.
    features = model["parties"][0]["columns"]["features"]
    levels = model["parties"][0]["columns"]["classes"]
    features.append({"name": "y", "mean": 0.0, "scale": 1.0, "levels": levels})
    model["parties"][0]["features"] += 2
    model["weights"] = [16, 32, 1, 64, 128, 256, 512, 1024, 0]
    columns = [*passed[0][1][0], passed[0][2][1]]
    return np.frombuffer(_native.scores(json.dumps(model), len(rows), columns)).tolist(), public


@pytest.mark.parametrize("container", CONTAINERS)
def test_a_row_is_read_or_refused_alike_beside_any_others_and_changes_none(container: str) -> None:
    chance, taken = random.Random(19), 0
    for _ in range(150):
        kinds = [chance.choice(column) for column in SOUND]
        classes, y = chance.choice(
            [
                ([False, True], None),
                ([False, True], ["False", "True"]),
                ([0, 1], None),
                ([1.0, 2.0], (1, 2)),
                (["no", "yes"], ["no", "yes"]),
            ]
        )
        tables = [[[chance.choice(k) for k in [*kinds, classes]] for _ in range(6)] for _ in "ab"]
        for table in tables:
            table[chance.randrange(6)][chance.randrange(4)] = None
        at, row = chance.randrange(6), list(tables[0][0])
        for column in chance.sample(range(4), chance.choice([1, 1, 1, 4])):
            row[column] = chance.choice([*ANYTHING, *[None] * 6])
        neighbours = [[*table[:at], row, *table[at + 1 :]] for table in tables]
        try:
            before, after, beside_others = (
                read(container, [own[:3] for own in table], [own[3] for own in table], y)
                for table in [tables[0], *neighbours]
            )
        except LookupError:
            continue
        assert before is not None
        assert (after is None) == (beside_others is None), row
        if after and beside_others:
            before[0][at] = beside_others[0][at]
            assert after == before, row
            taken += 1
    assert taken > 15


@pytest.mark.parametrize("first", [True, np.nan, None, "unknown", 9])
def test_one_odd_cell_leaves_the_weights_and_the_classes(first: Any) -> None:
    flags = [row % 2 == 0 for row in range(1, 2_000)]
    ranges = {0: ["False", "True"], 1: ["1"], "y": ["False", "True"]}
    fitted = sfedv.LogisticRegression(method="one-round", epsilon=50, ranges=ranges)
    fitted.fit([[True, first], *([flag, 1.0] for flag in flags)], [first, *flags])
    assert fitted.classes_.dtype == bool
    assert fitted.coef_[0, 1] - fitted.coef_[0, 0] == pytest.approx(4, abs=0.1)


def test_the_classes_are_spelled_as_in_the_ranges() -> None:
    ranges = {0: (0, 1), "y": ["no", "yes"]}
    fitted = sfedv.LogisticRegression(method="one-round", epsilon=1, ranges=ranges)
    assert fitted.fit([[0], [1]], ["No", "YES"]).classes_.tolist() == ["no", "yes"]


def test_predict_counts_the_cells_that_the_ranges_changed(caplog: pytest.LogCaptureFixture) -> None:
    fitted = sfedv.LinearRegression(method="one-round", epsilon=1, ranges={0: (0, 1), "y": (0, 1)})
    fitted.fit([[0], [1]], [0, 1])
    with caplog.at_level("INFO", "sfedv"):
        fitted.predict([[5], [None], [1]])
    assert "1 of 3 cells are clipped" in caplog.text
    assert "1 of 3 cells are missing" in caplog.text


@pytest.mark.parametrize("container", CONTAINERS)
def test_a_missing_cell_is_missing_in_every_container(container: str) -> None:
    rows = [[True, 1, "red"], [None, None, None], [False, 4, "red"]]
    found = read(container, rows, [0, None, 1], None)
    assert found is not None
    assert found[0] == [32 - 0.5 + 64 + 512, 0, 16 + 1 + 64 + 1024]
