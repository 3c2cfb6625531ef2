"""The parameters that name columns: the parties that hold them, and their ranges."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias, TypeGuard

import numpy as np

from ._cells import Cells
from ._messages import Error

Parties: TypeAlias = Sequence[Sequence[int | str]]
Ranges: TypeAlias = str | os.PathLike[str] | Mapping[Any, tuple[float, float] | list[Any]]


def is_whole(value: object) -> TypeGuard[int]:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | set)


def _position(column: object, names: list[str], parameter: str) -> int:
    if isinstance(column, str) and column in names:
        return names.index(column)
    if is_whole(column) and -len(names) <= column < len(names):
        return int(column) % len(names)
    raise Error(f"`{parameter}` lists {column!r}, which is no column of X", "shape")


def lay_out(parties: Parties | None, names: list[str]) -> list[list[int]]:
    """The positions of each party's columns. Every column must be in exactly one party."""
    if parties is None:
        return [list(range(len(names)))]
    if not _is_list(parties) or not all(map(_is_list, parties)):
        raise Error("`parties` must be a list with one list of columns per party", "parameter")
    layout = [[_position(column, names, "parties") for column in party] for party in parties]
    counts = Counter(at for party in layout for at in party)
    for at, name in enumerate(names):
        if (count := counts[at]) != 1:
            cure = "list each column once, or leave it out of X"
            raise Error(f"`parties` lists the column {name!r} {count} times; {cure}", "shape")
    return layout


def categories(columns: Sequence[int | str] | None, names: list[str]) -> list[str]:
    if columns is not None and not _is_list(columns):
        raise Error("`categorical` must be a list of columns", "parameter")
    listed = () if columns is None else columns
    return [names[_position(column, names, "categorical")] for column in listed]


def marks(not_missing: Sequence[str] | None) -> list[str]:
    if not_missing is not None and not _is_list(not_missing):
        raise Error("`not_missing` must be a list of marks, such as ['NA']", "parameter")
    return [] if not_missing is None else [str(mark) for mark in not_missing]


def ranges_for(
    ranges: Ranges | None, names: list[str]
) -> str | os.PathLike[str] | list[tuple[str, Cells]] | None:
    """A path as it is, or each column's ends or levels."""
    if ranges is None or isinstance(ranges, str | os.PathLike):
        return ranges
    if not isinstance(ranges, Mapping):
        raise Error("`ranges` must be a path, or a mapping from columns to ranges", "parameter")
    listed: dict[str, Cells] = {}
    for column, known in ranges.items():
        name = names[column] if column in range(len(names)) else str(column)
        if name in listed:
            raise Error(f"`ranges` has the column {name!r} twice", "parameter")
        if isinstance(known, tuple) and all(isinstance(end, Real) for end in known):
            listed[name] = np.array(known, dtype=np.float64)
        elif isinstance(known, list) and all(isinstance(level, str) for level in known):
            listed[name] = known
        else:
            # [0, 100] could mean either, and two levels would lose the column in silence.
            forms = "a tuple (low, high) of numbers, or a list of levels as strings"
            raise Error(f"the range of {name!r} must be {forms}", "parameter")
    return list(listed.items())
