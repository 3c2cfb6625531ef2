"""The cells of arrays, lists and data frames, in the two forms that the Rust code takes."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import column_or_1d

from ._messages import Error

# Whatever scikit-learn takes: an array, nested lists, or a data frame of any library.
Table: TypeAlias = Any
# The same for a row or a column of one.
Line: TypeAlias = Any
Cells: TypeAlias = NDArray[np.float64] | list[str]


def is_frame(X: Table) -> bool:
    return hasattr(X, "columns")


def column_of(X: Table, position: int) -> Line:
    """As the table's own library has it."""
    if hasattr(X, "iloc"):
        return X.iloc[:, position]
    return X.column(position) if hasattr(X, "column_names") else X[:, position]


def is_categorical(column: Line) -> bool:
    """Whether its library has it as categories, whatever their values are."""
    kind = getattr(column, "dtype", getattr(column, "type", ""))
    return str(kind).lower().startswith(("categor", "enum", "dictionary"))


def is_shuffled(X: Table, y: Line) -> bool:
    """Whether the two have the same index in different orders, which pairs the wrong rows."""
    if not (hasattr(X, "iloc") and hasattr(y, "iloc")) or len(X) != len(y):
        return False
    return not X.index.equals(y.index) and bool(X.index.isin(y.index).all())


def _is_missing(cell: object) -> bool:
    if isinstance(cell, Decimal):
        return cell.is_nan()
    # NaN and NaT differ from themselves, and the NA of pandas is not even sure of that.
    return cell is None or not isinstance(same := cell == cell, bool | np.bool_) or not same


def _text_of(cell: object) -> str:
    """One cell as it would stand in a file."""
    if isinstance(cell, str):
        return str(cell) if cell.isascii() else cell.encode(errors="replace").decode()
    if _is_missing(cell):
        return ""
    if isinstance(cell, int) and cell.bit_length() > 1024:
        # Python refuses to write very long integers.
        return "inf" if cell > 0 else "-inf"
    if isinstance(cell, complex | np.complexfloating) and cell.imag == 0:
        # One complex cell makes a library turn all its column's numbers into such.
        return str(float(cell.real))
    return str(float(cell) if isinstance(cell, np.floating) else cell)


def cells_of(column: Line, name: str, *, takes_any: bool = False) -> Cells:
    """Numbers as they are, and anything else as text. No cell has a say in another's form.

    Unless it `takes_any`, a column of dates or complex numbers is refused for its type.
    """
    if str(getattr(column, "type", "")).startswith("dictionary"):
        # NumPy would give each of Arrow's missing cells the value of some other row.
        column = column.cast(column.type.value_type)
    values = np.asarray(column)
    if values.dtype.kind in "fiu":
        return np.require(values, np.float64, ["C", "A"])
    if values.dtype.kind not in "cmM":
        return [_text_of(cell) for cell in values.tolist()]
    if not takes_any:
        cause = f"{values.dtype} is neither a real number nor text; convert it"
        raise Error(f"column {name!r}: {cause}", "data")
    return [_text_of(cell) for cell in column]


def refuse_words(X: Table) -> None:
    """Names the first column of an array or of nested lists that has a word."""
    for at, column in enumerate(np.atleast_2d(np.asarray(X, dtype=object)).T):
        for row, cell in enumerate(column):
            try:
                float(cell if isinstance(cell, str) else 0)
            except ValueError:
                cure = "correct it, or list the column in `categorical`"
                cause = f"could not convert string to float: {cell[:40]!r}; {cure}"
                raise Error(f"column 'x{at}', row {row}: {cause}", "data") from None


def _is_listing(value: object) -> bool:
    """Whether it has items but no type for them, so that NumPy would choose one from them all."""
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _is_row(value: Line) -> bool:
    return _is_listing(value) or (hasattr(value, "__array__") and np.ndim(value) > 0)


def _objects(cells: Line) -> NDArray[np.object_]:
    return np.fromiter(cells, dtype=object, count=len(cells))


def _unmasked(values: Table) -> Table:
    """A masked cell is missing, and not the value under the mask."""
    if not isinstance(values, np.ma.MaskedArray):
        return values
    cells = np.array(values.data, dtype=object)
    cells[np.ma.getmaskarray(values)] = None
    return cells


def table_as_it_is(X: Table) -> Table:
    """Nested lists as an array of the very same objects. Other tables have their types already."""
    if not _is_listing(X):
        return _unmasked(X)
    if not X or not all(map(_is_row, X)):
        # scikit-learn says what is wrong with this shape.
        return _objects(X)
    for at, row in enumerate(X):
        if len(row) != len(X[0]):
            raise Error(f"row {at} of X has {len(row)} cells, and row 0 has {len(X[0])}", "shape")
    return np.stack([_objects(row) for row in X])


def labels_as_they_are(y: Line) -> Line:
    """The same for a column, in which a label may stand alone in a row."""
    if _is_listing(y):
        return _objects([next(iter(one)) if _is_row(one) and len(one) == 1 else one for one in y])
    if is_frame(y) and y.shape[1] == 1:
        return column_of(y, 0)
    return _unmasked(y) if np.ndim(y) == 1 else column_or_1d(_unmasked(y), warn=True)
