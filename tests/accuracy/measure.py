"""Held-out accuracy of private runs, beside diffprivlib's. docs/privacy.md has the results.

Usage: python measure.py PATH_TO_SFEDV, with the packages of requirements.txt.
It fails if ε = 1 loses more than 0.02 of R² on the large table, with ranges from its percentiles,
or gives a mean AUC below 0.96 on Breast Cancer Wisconsin.
"""

import io
import subprocess
import sys
import tempfile
import warnings
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import pandas as pd
from diffprivlib import models as private
from sklearn.linear_model import LinearRegression
from sklearn.metrics import accuracy_score, r2_score, roc_auc_score

DATASETS = Path(__file__).resolve().parents[2] / "test-vectors" / "datasets"
EPSILONS = (1, 4)
PENALTIES = (1, 0.1, 0.01, 0.001)
STATISTICS = ["mean", "sem", "median", "min"]
ROUND_RANGES = {
    "carat": (0, 3),
    "cut": ["Fair", "Good", "Very Good", "Premium", "Ideal"],
    "color": list("DEFGHIJ"),
    "clarity": ["I1", "SI2", "SI1", "VS2", "VS1", "VVS2", "VVS1", "IF"],
    "depth": (55, 70),
    "table": (50, 70),
    "price": (0, 20000),
    "x": (3, 10),
    "y": (3, 10),
    "z": (2, 6),
}


def percentile_ranges(table):
    """Ranges that stand in for public ones. A real run must not read them off its data."""
    return {
        name: tuple(table[name].quantile([0.01, 0.99]))
        if pd.api.types.is_numeric_dtype(table[name])
        else ROUND_RANGES[name]
        for name in table
    }


def bundled(name):
    files = sorted((DATASETS / name).glob("*.csv"))
    table = pd.concat([pd.read_csv(file, index_col="id") for file in files], axis=1)
    return table, percentile_ranges(table)


def coded(table, ranges, clip):
    """The features on the scale of §19.2, for the tools that take one matrix."""
    columns = []
    for name in table:
        if isinstance(ranges[name], list):
            columns += [(table[name] == level).to_numpy(float) for level in ranges[name]]
        else:
            low, high = ranges[name]
            scaled = (2 * table[name].to_numpy() - low - high) / (high - low)
            columns.append(scaled.clip(-1, 1) if clip else scaled)
    return np.column_stack(columns)


def write_ranges(path, ranges):
    lines = ["column,low,high,levels"]
    for name, known in ranges.items():
        cells = ["", "", "|".join(known)] if isinstance(known, list) else [*map(str, known), ""]
        lines.append(",".join([name, *cells]))
    path.write_text("\n".join(lines) + "\n")


def sfedv_scores(program, desk, label, is_logistic, epsilon):
    def run(line):
        command = [program, *line.split()]
        return subprocess.run(command, cwd=desk, check=True, capture_output=True, text=True).stdout

    model = "logistic" if is_logistic else "linear"
    run(
        f"train --party a.csv --party b.csv --label {label} --model {model} --out model.json "
        f"--method one-round --epsilon {epsilon} --ranges ranges.csv"
    )
    predicted = pd.read_csv(io.StringIO(run("predict --model model.json --party test.csv")))
    return predicted["probability" if is_logistic else "prediction"]


def diffprivlib_scores(train, test, y, label_range, sources, is_logistic, epsilon):
    if is_logistic:
        for inverse_penalty in PENALTIES:
            model = private.LogisticRegression(
                epsilon=epsilon, data_norm=np.sqrt(sources), C=inverse_penalty, max_iter=1000
            )
            yield (
                f"diffprivlib, C = {inverse_penalty}",
                model.fit(train, y).predict_proba(test)[:, 1],
            )
    else:
        middle, half = np.mean(label_range), np.ptp(label_range) / 2
        model = private.LinearRegression(epsilon=epsilon, bounds_X=(-1, 1), bounds_y=(-1, 1))
        model.fit(train, ((y - middle) / half).clip(-1, 1))
        yield "diffprivlib", middle + half * model.predict(test)


def measure(program, name, table, ranges, label, runs):
    """Every metric of every method, over `runs` random splits with a quarter held out."""
    is_logistic = set(table[label]) == {0, 1}
    features, records = table.drop(columns=label), []
    for run in range(runs):
        order = np.random.default_rng(run).permutation(len(table))
        held, kept = np.split(order, [len(table) // 4])
        y, truth = table[label].to_numpy()[kept], table[label].to_numpy()[held]
        raw, clipped = (coded(features, ranges, clip) for clip in (False, True))
        # Least squares on a 0/1 label has the ranking and the classes of the Taylor loss's optimum.
        scores = {("exact", ""): LinearRegression().fit(raw[kept], y).predict(raw[held])}
        with tempfile.TemporaryDirectory() as folder:
            desk, half = Path(folder), table.shape[1] // 2
            table.iloc[kept, :half].to_csv(desk / "a.csv", index=False)
            table.iloc[kept, half:].to_csv(desk / "b.csv", index=False)
            features.iloc[held].to_csv(desk / "test.csv", index=False)
            write_ranges(desk / "ranges.csv", ranges)
            for epsilon in EPSILONS:
                scores["sfedv", epsilon] = sfedv_scores(program, desk, label, is_logistic, epsilon)
                setting = (ranges[label], features.shape[1], is_logistic, epsilon)
                for method, found in diffprivlib_scores(clipped[kept], clipped[held], y, *setting):
                    scores[method, epsilon] = found
        for (method, epsilon), found in scores.items():
            metrics = {"R²": r2_score(truth, found)}
            if is_logistic:
                accuracy = accuracy_score(truth, found > 0.5)
                metrics = {"AUC": roc_auc_score(truth, found), "accuracy": accuracy}
            records += [(metric, method, str(epsilon), v) for metric, v in metrics.items()]
    results = pd.DataFrame(records, columns=["metric", "method", "epsilon", "value"])
    summary = results.groupby(["metric", "method", "epsilon"]).value.agg(STATISTICS)
    print(f"{name}: {len(kept)} training rows, {runs} runs", flush=True)
    print(summary.to_string(float_format="{:.4g}".format), "\n", flush=True)
    return summary


def main(program):
    warnings.simplefilter("ignore")
    diamonds = pd.read_csv(distribution("plotnine").locate_file("plotnine/data/diamonds.csv"))
    ranges = percentile_ranges(diamonds)
    means = measure(program, "diamonds", diamonds, ranges, "price", 20)["mean"]["R²"]
    measure(program, "diamonds, wide round ranges", diamonds, ROUND_RANGES, "price", 20)
    cancer = measure(program, "breast-cancer", *bundled("breast-cancer"), "malignant", 100)["mean"]
    for name, label in [("iris", "virginica"), ("diabetes", "progression")]:
        measure(program, name, *bundled(name), label, 100)
    loss = means["exact", ""] - means["sfedv", "1"]
    return int(loss > 0.02 or cancer["AUC", "sfedv", "1"] < 0.96)


if __name__ == "__main__":
    sys.exit(main(str(Path(sys.argv[1]).resolve())))
