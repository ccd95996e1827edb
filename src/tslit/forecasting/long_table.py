"""Read the ids and times of a long table, and put its rows in order."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Integers
from tslit.core.data.columns import is_polars, split
from tslit.core.dates.labels import DATES, parse_dates
from tslit.core.errors import InputError, listing


class SortedRows(NamedTuple):
    """``order`` sorts the rows by id and time. Those of row i of ``keys`` then start at ``edges[i]``."""

    keys: pd.DataFrame
    edges: Integers
    times: pd.Index
    order: Integers


def sort_rows(frame: Data, ids: list[Hashable], time: Hashable, what: str) -> SortedRows:
    columns, times = [column(frame, name, "id", what) for name in ids], column(frame, time, "time", what)
    if len(times) == 0:
        raise InputError(f"{what} is empty: it needs a row for each id and time.")
    labels, codes = _times(times), [_codes(each) for each in columns]
    order = np.lexsort([pd.factorize(labels, sort=True)[0], *reversed(codes)])
    changes = np.zeros(len(order) - 1, bool)
    for each in codes:
        changes |= np.diff(each[order]) != 0
    edges = np.flatnonzero(np.concatenate([[True], changes, [True]]))
    first = order[edges[:-1]]
    keys = {name: each.iloc[first].reset_index(drop=True) for name, each in zip(ids, columns, strict=True)}
    return SortedRows(pd.DataFrame(keys), edges, labels[order], order)


def is_table(data: Data) -> bool:
    return isinstance(data, pd.DataFrame) or (is_polars(data) and hasattr(data, "get_columns"))


def column_names(frame: Data) -> list[Hashable]:
    """The named levels of a pandas index count as columns."""
    levels = [] if is_polars(frame) else [name for name in frame.index.names if name is not None]
    return [*frame.columns, *(name for name in levels if name not in list(frame.columns))]


def column(frame: Data, name: Hashable, argument: str, what: str) -> pd.Series:
    if not is_table(frame):
        remedy = "Collect it first." if hasattr(frame, "collect") else "It needs a row for each id and time."
        raise InputError(f"{what} must be a pandas or Polars DataFrame, not {type(frame).__name__}. {remedy}")
    if (count := column_names(frame).count(name)) != 1:
        raise InputError(
            f"{what} has {count or 'no'} columns called {name!r}. Pass as {argument}= one of "
            f"{listing([repr(each) for each in frame.columns], most=20)}; melt a table with a column a series."
        )
    if name not in list(frame.columns):
        return pd.Series(frame.index.get_level_values(name))
    return pd.Series(split(frame[[name]], what)[1][0][1])


def _codes(ids: pd.Series) -> Integers:
    """The rank of each id. A missing one comes last."""
    try:
        codes, distinct = pd.factorize(ids, sort=True)
    except TypeError:
        raise InputError(
            f"The ids in {ids.name!r}, such as {ids.iloc[0]}, cannot be put in order. Convert them to text, "
            "or give each of their parts a column and pass a list as id=."
        ) from None
    return np.where(codes < 0, len(distinct), codes)


def _times(times: pd.Series) -> pd.Index:
    try:
        codes, distinct = pd.factorize(pd.Index(times))
    except TypeError:  # records or lists
        raise _not_times(times.name, f"such as {times.iloc[0]}") from None
    labels = parse_dates(pd.Index(distinct.tolist()) if distinct.dtype.kind == "O" else distinct)
    if len(labels) and isinstance(labels, DATES):
        return pd.Index(labels.array.take(codes, allow_fill=True), name=times.name)
    if len(labels) and labels.dtype.kind in "iuf" and all(_is_whole(each) for each in labels):
        return pd.Index(pd.array(labels.to_numpy(np.int64)).take(codes, allow_fill=True), name=times.name)
    raise _not_times(times.name, f"such as {labels[0]}" if len(labels) else "which are all missing")


def _is_whole(number: float) -> bool:
    return float(number).is_integer() and abs(int(number)) < 2**63


def _not_times(name: Hashable, example: str) -> InputError:
    return InputError(
        f"The times in {name!r}, {example}, are neither dates nor whole numbers. "
        "Convert them, for instance with pandas.to_datetime."
    )
