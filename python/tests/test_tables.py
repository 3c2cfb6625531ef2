"""Data frames as people have them, the names of coefficients, and standard errors."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.api as sm
from sklearn.metrics import f1_score, precision_score, recall_score
from support import command, files_of, read_json, table, train

import sfedv

pytestmark = pytest.mark.filterwarnings("ignore::sfedv.TrainingWarning")
ROWS = np.arange(60)
PLAN, U = ROWS % 3 + 1, ROWS * 7 % 11 / 2
Y = np.array([0, 9, 2])[PLAN - 1] + U


def exact(**settings: Any) -> sfedv.LinearRegression:
    return sfedv.LinearRegression(method="one-round", **settings)


@pytest.mark.parametrize(
    "X",
    [
        pd.DataFrame({"plan": pd.Categorical(PLAN), "u": U}),
        pd.DataFrame({"plan": pd.Categorical(PLAN.astype(str), ordered=True), "u": U}),
        pl.DataFrame({"plan": pl.Series(PLAN.astype(str), dtype=pl.Categorical), "u": U}),
        pl.DataFrame({"plan": pl.Series(PLAN.astype(str), dtype=pl.Enum(list("123"))), "u": U}),
        pa.table({"plan": pa.array(PLAN).dictionary_encode(), "u": U}),
    ],
    ids=lambda X: type(X).__module__,
)
def test_a_categorical_type_is_coded_and_its_coefficients_are_named(X: Any) -> None:
    fitted = exact(parties=[["u"], ["plan"]]).fit(X, Y)
    assert fitted.coef_names_.tolist() == ["plan=2", "plan=3", "u"]
    assert fitted.get_feature_names_out().tolist() == fitted.coef_names_.tolist()
    np.testing.assert_allclose(fitted.coef_, [9, 2, 1], atol=1e-5)
    np.testing.assert_allclose(fitted.predict(X), Y, atol=1e-5)


def test_an_index_in_another_order_gets_a_warning_whose_cure_works() -> None:
    X, y = pd.DataFrame({"u": U}), pd.Series(2 * U).sample(frac=1, random_state=0)
    with pytest.warns(sfedv.TrainingWarning, match=r"y\.loc\[X\.index\]"):
        exact().fit(X, y)
    for sound in (y.loc[X.index], pd.Series(2 * U, index=ROWS + 100)):
        with pytest.warns(sfedv.TrainingWarning, match="^other$") as caught:
            sfedv._messages.tell("warning: other")
            assert exact().fit(X, sound).coef_ == pytest.approx([2])
        assert len(caught) == 1


def test_an_unseen_level_gets_a_warning() -> None:
    fitted = exact().fit(pd.DataFrame({"area": np.array(["east", "west"])[ROWS % 2]}), Y)
    with pytest.warns(sfedv.TrainingWarning, match='"area", 1 of 2 cells .* such as "north"'):
        fitted.predict(pd.DataFrame({"area": ["east", "north"]}))


def test_a_refusal_names_its_column_and_a_cure_that_works() -> None:
    regions = np.array(["EU", "NA", "AS"])[PLAN - 1]
    dates = pd.DataFrame({"u": U, "day": pd.date_range("2020", periods=60)})
    with pytest.raises(sfedv.Error, match="column 'day'"):
        exact().fit(dates, Y)
    rows = [list(row) for row in zip(U, regions.tolist(), strict=True)]
    with pytest.raises(sfedv.Error, match=r"column 'x1', row 0: .*`categorical`"):
        exact().fit(rows, Y)
    with pytest.raises(sfedv.Error, match=r"""column "x1", row 1: .*`not_missing`=\['NA'\]"""):
        exact(categorical=[1]).fit(rows, Y)
    assert exact(categorical=[1], not_missing=["NA"]).fit(rows, Y).score(rows, Y) > 0.9999
    with pytest.warns(sfedv.TrainingWarning, match="leave such a column out of X"):
        exact().fit((ROWS == 0)[:, None], Y)


@pytest.mark.parametrize("rows", [25, 442, 200_000])
def test_standard_errors_agree_with_statsmodels(rows: int) -> None:
    X, y, layout = table(files_of("diabetes"), "progression")
    X = X.sample(rows, replace=rows > 442, random_state=0)[X.columns[::-1]]
    y = y.loc[X.index] * (100 / rows) ** 0.5 + np.random.default_rng(0).normal(0, 30, rows)
    fitted, expected = exact(**layout).fit(X, y), sm.OLS(y, sm.add_constant(X)).fit()
    errors = [fitted.intercept_standard_error_, *fitted.standard_errors_]
    np.testing.assert_allclose(errors, expected.bse, rtol=1e-5)

    fitted.save_model("saved.json")
    for estimator in (fitted, sfedv.load_model("saved.json")):
        found = pd.DataFrame(estimator.summary()).set_index("name").loc[["(intercept)", *X]]
        np.testing.assert_allclose(found["p_value"], expected.pvalues, rtol=1e-3)
        half = expected.conf_int()[1] - expected.params
        np.testing.assert_allclose((found["high"] - found["low"]) / 2, half, rtol=1e-5)
    assert fitted.summary()["name"].tolist() == ["(intercept)", *X]


def test_a_penalised_model_has_no_standard_errors_and_says_why() -> None:
    fitted = exact(l2=0.1).fit(U[:, None], Y)
    assert fitted.standard_errors_ is None
    with pytest.raises(sfedv.Error, match="a penalty biases"):
        fitted.summary()


def test_the_command_calibrates_as_statsmodels_and_scores_as_scikit_learn() -> None:
    files = files_of("breast-cancer")
    train(files, "malignant", "--model logistic --method one-round")
    X, y, _ = table(files, "malignant")
    scores = sfedv.load_model("train.json").decision_function(X)
    inputs = ["--model", "train.json", *(f"--party={file}" for file in files)]
    command("calibrate", *inputs, "--out", "c.json")
    found, fitted = read_json("c.json"), sm.Logit(y, sm.add_constant(scores)).fit(disp=False)
    assert [found["offset"], found["slope"]] == pytest.approx(fitted.params.tolist(), rel=1e-5)

    Path("card.json").write_text(command("score", *inputs, "--calibration=c.json", "--json"))
    card, predicted = read_json("card.json"), found["slope"] * scores + found["offset"] > 0
    expected = [measure(y, predicted) for measure in (precision_score, recall_score, f1_score)]
    assert [card["precision"], card["recall"], card["f1"]] == pytest.approx(expected)
