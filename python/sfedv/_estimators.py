"""`sfedv train` and `sfedv predict` as scikit-learn estimators."""

import os
from collections.abc import Sequence
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.utils import Tags, check_array, check_consistent_length
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from . import _native
from ._cells import (
    Cells,
    Table,
    cells_of,
    column_of,
    is_categorical,
    is_frame,
    is_shuffled,
    labels_as_they_are,
    refuse_words,
    table_as_it_is,
)
from ._columns import Parties, Ranges, categories, is_whole, lay_out, marks, ranges_for
from ._flags import as_flags
from ._messages import Error, tell
from ._model import Model

_Path: TypeAlias = str | os.PathLike[str]
# A string keeps a decimal exact.
_Decimal: TypeAlias = float | str

_PARAMETERS = """
    **This is a simulation:** every party runs in this process, which sees all the data. The
    encryption is real, and the weights are those of `sfedv train`. `sfedv.flower` runs the parties
    apart.

    Parameters
    ----------
    parties : list of lists of column names or positions, default: one party with every column
        Each column of X must be in exactly one list. A list may be empty.
    label_holder : int, default 0
        The party that holds y.
    method : "descent" or "one-round", default "descent"
        The paper's Algorithm 1, whose gradients can give away rows, or this project's extension.
    scheme : str, default "one-time", or "gram" in one round
        Both defaults are this project's own constructions, and are not peer reviewed.
    l2, l1 : float, default 0
        The penalties on the scaled weights. Neither touches the intercept.
    epsilon, delta : float, default None and 1e-6
        Differential privacy, in one round. Every fit spends this budget again.
    ranges : path or mapping, needed with `epsilon`
        The file of `--ranges`; or for each column a tuple (low, high) or a list of levels. The
        label goes by the name of y, or else "y". Take them from public knowledge, never from X.
    missing : "mean" or None
        Whether to fill missing cells with their column's mean. Without it they are refused.
    categorical : list of column names or positions
        Columns to one-hot encode although they hold numbers. A data frame's text and its columns of
        a categorical type are coded anyway.
    not_missing : list of strings
        Marks such as "NA" that are levels in categorical columns, and not missing values.
    batch_size, min_batch_size, iterations, epochs, learning_rate, seed, data_bits, weight_bits
        For "descent" only, with the meanings and defaults of the command's flags.

    Attributes
    ----------
    coef_, intercept_
        In the data's own units and the order of X. A text column has one per coded level.
    coef_names_
        One name for each entry of `coef_`: `column`, or `column=level`.
    weights_
        The model file's weights: on the scaled columns, party by party, with the intercept after
        the label holder's features.
    """
_ERRORS = """\
    standard_errors_, intercept_standard_error_
        Those of `coef_` and `intercept_`, for "one-round" with no penalty and no `epsilon`.
        Otherwise they are None, and `summary` says why.
"""


class _Estimator(BaseEstimator):  # type: ignore[misc]
    _LOSS: ClassVar[str]

    def __init__(
        self,
        parties: Parties | None = None,
        *,
        label_holder: int = 0,
        method: str = "descent",
        scheme: str | None = None,
        l2: _Decimal = 0.0,
        l1: _Decimal = 0.0,
        epsilon: _Decimal | None = None,
        delta: _Decimal | None = None,
        ranges: Ranges | None = None,
        missing: str | None = None,
        categorical: Sequence[int | str] | None = None,
        not_missing: Sequence[str] | None = None,
        batch_size: int | None = None,
        min_batch_size: int | None = None,
        iterations: int | None = None,
        epochs: int | None = None,
        learning_rate: _Decimal | None = None,
        seed: int | None = None,
        data_bits: int | None = None,
        weight_bits: int | None = None,
    ) -> None:
        self.parties = parties
        self.label_holder = label_holder
        self.method = method
        self.scheme = scheme
        self.l2 = l2
        self.l1 = l1
        self.epsilon = epsilon
        self.delta = delta
        self.ranges = ranges
        self.missing = missing
        self.categorical = categorical
        self.not_missing = not_missing
        self.batch_size = batch_size
        self.min_batch_size = min_batch_size
        self.iterations = iterations
        self.epochs = epochs
        self.learning_rate = learning_rate
        self.seed = seed
        self.data_bits = data_bits
        self.weight_bits = weight_bits

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.non_deterministic = self.epsilon is not None
        tags.input_tags.allow_nan = self.epsilon is not None or self.missing is not None
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An estimator that an earlier release pickled lacks this parameter.
        super().__setstate__({"not_missing": None, **state})

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def _read(self, X: Table, *, takes_text: bool, is_private: bool, reset: bool) -> list[Cells]:
        least = 2 if reset else 1
        if is_private:
            X = table_as_it_is(X)
        if is_frame(X) and 0 not in X.shape:
            # It is taken column by column, so that its numbers stay numbers beside its words.
            validate_data(self, X, reset=reset, skip_check_array=True)
        else:
            kinds = {"dtype": None, "ensure_all_finite": False} if takes_text else {"dtype": float}
            try:
                X = validate_data(self, X, reset=reset, ensure_min_samples=least, **kinds)
            except ValueError as error:
                if "could not convert string" in str(error):
                    refuse_words(X)
                raise
        names = enumerate(self._names())
        return [cells_of(column_of(X, at), name, takes_any=is_private) for at, name in names]

    def _names(self) -> list[str]:
        unnamed = [f"x{at}" for at in range(self.n_features_in_)]
        return list(getattr(self, "feature_names_in_", unnamed))

    def _check_labels(self, y: NDArray[Any]) -> NDArray[Any]:
        """Judges the labels as a whole, which a private fit may not do."""
        raise NotImplementedError

    def _adopt(self, model: Model, positions: list[int], y: NDArray[Any] | None) -> None:
        """Takes a model whose source columns are at these positions of X.

        Without `y`, nothing is known of the labels but what the model says.
        """
        self._model, self._positions, self._takes_text = model, positions, model.takes_text()
        self._wanted: list[str] = []
        self.coef_names_: NDArray[np.object_] = model.coefficient_names(positions)
        self.weights_: NDArray[np.float64] = np.array(model.content()["weights"])

    def fit(self, X: Table, y: ArrayLike) -> Self:
        """Trains on the rows in the order given, with every party simulated in this process."""
        # A fit that fails must not leave the last model under new column names.
        for fitted in [name for name in vars(self) if name.endswith("_") or name == "_model"]:
            delattr(self, fitted)
        if y is None:
            raise Error("fit requires y to be passed, but the target y is None", "shape")
        if self.missing not in (None, "mean"):
            raise Error("`missing` must be 'mean' or None", "parameter")
        is_private = self.epsilon is not None
        takes_text = is_private or self.missing is not None or self.categorical is not None
        columns = self._read(X, takes_text=takes_text, is_private=is_private, reset=True)
        if is_private:
            known, labels = None, cells_of(labels_as_they_are(y), "y", takes_any=True)
        else:
            known = column_or_1d(y, warn=True)
            labels = cells_of(self._check_labels(known), "y")
        check_consistent_length(columns[0], labels)

        if is_shuffled(X, y):
            tell(
                "warning: X and y have the same index in different orders, and rows are matched by "
                "position; give y.loc[X.index] to match them by the index"
            )

        names = self._names()
        if len(set(names)) < len(names):
            raise Error("two columns of X have the same name", "shape")
        label = given if isinstance(given := getattr(y, "name", None), str) and given else "y"
        settings = self.get_params(deep=False)
        layout = lay_out(settings.pop("parties"), names)
        holder, ranges = settings.pop("label_holder"), ranges_for(settings.pop("ranges"), names)
        fills, coded = bool(settings.pop("missing")), categories(settings.pop("categorical"), names)
        if is_frame(X) and not is_private:
            coded += [name for at, name in enumerate(names) if is_categorical(column_of(X, at))]
        kept = marks(settings.pop("not_missing"))
        if not is_whole(holder) or not 0 <= holder < len(layout):
            raise Error(f"`label_holder` must be a party, from 0 to {len(layout) - 1}", "shape")
        if ranges is not None and label in names:
            raise Error(f"the label and a column of X would share the range {label!r}", "shape")

        tell("note: this is a simulation: one process runs every party, and sees all the data")
        text = _native.fit(
            as_flags({"model": self._LOSS, **settings}),
            [[(names[at], columns[at]) for at in party] for party in layout],
            (holder, (label, labels)),
            ranges,
            fills,
            (coded, kept),
        )
        # A column of words that gives no feature is not in the model.
        model, places = Model(text), {name: at for at, name in enumerate(names)}
        self._adopt(model, [places[name] for party in model.names() for name in party], known)
        return self

    def _pick(self, frame: Table) -> Table:
        """As in `sfedv predict`, a loaded model finds its columns by name and ignores the rest."""
        is_named = hasattr(self, "feature_names_in_")
        if absent := [name for name in self._wanted if name not in frame.columns]:
            if is_named:
                raise Error(f"X lacks the model's feature {absent[0]!r}", "shape")
            return frame
        return frame[self._wanted] if is_named else np.asarray(frame[self._wanted])

    def _scores(self, X: Table) -> NDArray[np.float64]:
        check_is_fitted(self)
        if self._wanted and is_frame(X):
            X = self._pick(X)
        is_private = self._takes_text and self._model.is_private()
        columns = self._read(X, takes_text=self._takes_text, is_private=is_private, reset=False)
        names = [name for party in self._model.names() for name in party]
        named = [(name, columns[at]) for name, at in zip(names, self._positions, strict=True)]
        scores = _native.scores(self._model.text, len(columns[0]), named)
        return np.frombuffer(scores, dtype=np.float64)

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """`coef_names_`, as scikit-learn's encoders give theirs. `input_features` is not used."""
        check_is_fitted(self)
        return self._model.coefficient_names(self._positions)

    def save_model(self, path: _Path) -> None:
        """Writes the model file, which `sfedv predict` and `load_model` read."""
        check_is_fitted(self)
        _native.write_model(self._model.text, path)


class LinearRegression(RegressorMixin, _Estimator):  # type: ignore[misc]
    __doc__ = "Least squares on columns that several parties hold.\n" + _PARAMETERS + _ERRORS
    __module__ = "sfedv"
    _LOSS = "linear"

    def _check_labels(self, y: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(check_array(y, dtype=np.float64, ensure_2d=False, input_name="y"))

    def _adopt(self, model: Model, positions: list[int], y: NDArray[Any] | None) -> None:
        super()._adopt(model, positions, y)
        content = model.content()
        self.coef_: NDArray[np.float64] = model.by_coefficient("coefficients", positions)
        self.intercept_: float = content["intercept"]
        self.intercept_standard_error_: float | None = content.get("intercept_standard_error")
        self.standard_errors_: NDArray[np.float64] | None = None
        if "standard_errors" in content:
            self.standard_errors_ = model.by_coefficient("standard_errors", positions)

    def summary(self) -> dict[str, NDArray[Any]]:
        """The columns of `sfedv summary`, for a data frame: the intercept, and then `coef_`.

        If standard errors would be invalid for this model, the error says why.
        """
        check_is_fitted(self)
        found = _native.estimates(self._model.text)
        rows = [found[0], *(found[1 + at] for at in self._model.order(self._positions))]
        numbers = [(value, error, *(ends or [None] * 2), p) for _, value, error, ends, p in rows]
        keys = ("coefficient", "standard_error", "low", "high", "p_value")
        columns = zip(keys, np.array(numbers, dtype=np.float64).T, strict=True)
        return {"name": np.array([row[0] for row in rows], dtype=object), **dict(columns)}

    def predict(self, X: Table) -> NDArray[np.float64]:
        """One number per row, in the label's units."""
        return self._scores(X)


def _classes_of(spellings: list[str], y: NDArray[Any] | None) -> NDArray[Any]:
    """The labels 0 and 1 as values of the type that y has, or else as numbers if they are."""
    if y is not None and y.dtype.kind not in "fiub":
        own = {str(label).strip().lower(): label for label in y.tolist()}
        return np.array([own.get(name.lower(), name) for name in spellings])
    if spellings == ["False", "True"]:
        return np.array([False, True])
    try:
        numbers = np.array(spellings, dtype=np.float64)
    except ValueError:
        return np.array(spellings)
    with np.errstate(invalid="ignore"):
        typed = numbers.astype(np.int64 if y is None else y.dtype)
    return typed if np.array_equal(typed, numbers) else numbers


class LogisticRegression(ClassifierMixin, _Estimator):  # type: ignore[misc]
    __doc__ = (
        "Two classes, from columns that several parties hold. The loss is the paper's Taylor\n"
        "    approximation of cross-entropy, so the probabilities are not calibrated.\n"
    ) + _PARAMETERS
    __module__ = "sfedv"
    _LOSS = "logistic"

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def _check_labels(self, y: NDArray[Any]) -> NDArray[Any]:
        known = check_array(y, dtype=None, ensure_2d=False, input_name="y")
        check_classification_targets(known)
        if (count := len(np.unique(known))) > 2:
            cause = f"Only binary classification is supported. y has {count} classes"
            raise Error(cause, "range")
        if count < 2:
            raise Error("y has one class, and training needs two", "range")
        return y

    def _adopt(self, model: Model, positions: list[int], y: NDArray[Any] | None) -> None:
        super()._adopt(model, positions, y)
        classes = _classes_of(model.classes(), y)
        # scikit-learn scores the later class in sorted order, and the command may score the other.
        self.classes_: NDArray[Any] = np.sort(classes)
        self._sign = 1.0 if self.classes_[1] == classes[1] else -1.0
        coefficients = model.by_coefficient("coefficients", positions)
        self.coef_: NDArray[np.float64] = self._sign * coefficients[np.newaxis]
        self.intercept_: NDArray[np.float64] = self._sign * np.array([model.content()["intercept"]])

    def decision_function(self, X: Table) -> NDArray[np.float64]:
        """Each row's log-odds of `classes_[1]`."""
        return self._scores(X) * self._sign

    def predict_proba(self, X: Table) -> NDArray[np.float64]:
        """Each row's probabilities, in the order of `classes_`."""
        scores = self.decision_function(X)
        both = _native.probabilities(np.column_stack([-scores, scores]))
        return np.frombuffer(both, dtype=np.float64).reshape(-1, 2)

    def predict(self, X: Table) -> NDArray[Any]:
        """Each row's likelier class."""
        is_one = self._scores(X) > 0
        return np.asarray(self.classes_[(is_one == (self._sign > 0)).astype(np.intp)])


def load_model(
    path: _Path, scalers: _Path | Sequence[_Path] = ()
) -> LinearRegression | LogisticRegression:
    """The fitted estimator of a model file from `train`, an aggregator or `save_model`.

    `scalers` is as for `sfedv predict`. Of the parameters, the file keeps only `parties`,
    `label_holder`, `method`, `epsilon` and `delta`.
    """
    places = [scalers] if isinstance(scalers, str | os.PathLike) else list(scalers)
    model = Model(_native.read_model(path, places))
    content, parties = model.content(), model.names()
    kind = LinearRegression if content["model"] == "linear" else LogisticRegression
    kept = ("label_holder", "method", "epsilon", "delta")
    estimator = kind(parties, **{key: content[key] for key in kept if key in content})

    names = [name for party in parties for name in party]
    estimator.n_features_in_ = len(names)
    if set(names) == {f"x{at}" for at in range(len(names))}:
        # These are the names that `fit` gives to the columns of an array.
        positions = [int(name[1:]) for name in names]
    else:
        positions = list(range(len(names)))
        estimator.feature_names_in_ = np.array(names, dtype=object)
    estimator._adopt(model, positions, None)
    estimator._wanted = [name for _, name in sorted(zip(positions, names, strict=True))]
    return estimator
