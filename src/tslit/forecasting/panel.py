"""Sort a long table once, and cut it into series."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Integers
from tslit.core.data.columns import is_polars, split
from tslit.core.dates.labels import DATES, parse_dates
from tslit.core.errors import InputError, listing


@dataclass(frozen=True, eq=False)
class Panel:
    """Series laid end to end. Series i has the rows from ``edges[i]`` up to ``edges[i + 1]``."""

    ids: pd.Index
    edges: Integers
    times: pd.Index
    values: Any  # not yet checked, so that a stray word spoils only its own series

    def __iter__(self) -> Iterator[pd.Series]:
        for name, start, stop in zip(self.ids, self.edges, self.edges[1:], strict=False):
            yield pd.Series(self.values[start:stop], self.times[start:stop], name=name, copy=True)

    def chunks(self, size: int) -> Iterator["Panel"]:
        for first in range(0, len(self.ids), size):
            edges = self.edges[first : first + size + 1]
            rows = slice(edges[0], edges[-1])
            yield Panel(self.ids[first : first + size], edges - edges[0], self.times[rows], self.values[rows])


def read_panel(frame: Data, id: Hashable, time: Hashable, value: Hashable) -> Panel:
    """The series in the order of their ids, each in the order of its times."""
    ids, times, values = (
        _column(frame, name, argument) for argument, name in {"id": id, "time": time, "value": value}.items()
    )
    if len(ids) == 0:
        raise InputError("frame is empty: there are no series to forecast.")
    labels = _times(times)
    try:
        codes, names = pd.factorize(pd.Index(ids), sort=True, use_na_sentinel=False)
    except TypeError:
        raise InputError(f"The ids in {id!r} cannot be put in order. Convert them to text.") from None
    order = np.lexsort((pd.factorize(labels, sort=True)[0], codes))
    edges = np.append(0, np.cumsum(np.bincount(codes)))
    return Panel(pd.Index(names), edges, labels[order], values.to_numpy()[order])


def _column(frame: Data, name: Hashable, argument: str) -> pd.Series:
    polars = is_polars(frame) and hasattr(frame, "get_columns")
    if not polars and not isinstance(frame, pd.DataFrame):
        remedy = "Collect it first." if hasattr(frame, "collect") else "It needs a row for each id and time."
        raise InputError(f"frame must be a pandas or Polars DataFrame, not {type(frame).__name__}. {remedy}")
    if not polars and name is not None and name not in list(frame.columns) and name in frame.index.names:
        return pd.Series(frame.index.get_level_values(name))
    if (count := list(frame.columns).count(name)) != 1:
        raise InputError(
            f"frame has {count or 'no'} columns called {name!r}. Pass as {argument}= one of "
            f"{listing([repr(each) for each in frame.columns], most=20)}; melt a table with a column a series."
        )
    return pd.Series(split(frame[[name]], "frame")[1][0][1])


def _times(column: pd.Series) -> pd.Index:
    codes, distinct = pd.factorize(pd.Index(column))
    labels = parse_dates(pd.Index(distinct.tolist()) if distinct.dtype.kind == "O" else distinct)
    if len(labels) and isinstance(labels, DATES):
        return pd.Index(labels.array.take(codes, allow_fill=True), name=column.name)
    if len(labels) and labels.dtype.kind in "iuf" and all(float(each).is_integer() for each in labels):
        return pd.Index(pd.array(labels.to_numpy(np.int64)).take(codes, allow_fill=True), name=column.name)
    example = f"such as {labels[0]}" if len(labels) else "which are all missing"
    raise InputError(
        f"The times in {column.name!r}, {example}, are neither dates nor whole numbers. "
        "Convert them, for instance with pandas.to_datetime."
    )
