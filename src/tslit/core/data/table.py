"""Check and copy a user's table of series."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.data.columns import numbers, split
from tslit.core.data.series import Observed
from tslit.core.dates.calendar import Calendar, read_calendar
from tslit.core.errors import InputError


@dataclass(frozen=True, eq=False)
class Table:
    """A private copy of a table: a row for each step of its calendar, NaN where missing."""

    values: Floats
    calendar: Calendar
    names: tuple[Hashable, ...]  # None for a column without one

    def column(self, j: int) -> Observed:
        return Observed(self.values[:, j].copy(), self.calendar, self.names[j])


def observe_table(y: Data, what: str = "y") -> Table:
    """Check and copy one or more series. ``what`` is their name in messages."""
    labels, columns = split(y, what)
    if not columns or len(columns[0][1]) == 0:
        raise InputError(f"{what} is empty: there are no observations.")
    values = []
    for j, (name, column) in enumerate(columns):
        whose = what if len(columns) == 1 else f"Column {j if name is None else name!r} of {what}"
        values.append(numbers(column, whose, labels))
    calendar = read_calendar(labels, len(values[0]), what)
    arranged = np.column_stack([calendar.arrange(column) for column in values])
    return Table(arranged, calendar, tuple(name for name, _ in columns))


def by_column(y: Data, what: str, function: Callable[[Observed], pd.Series]) -> Data:
    """The function of one series; or, given a table, a table of the function of each column."""
    table = observe_table(y, what)
    results = [function(table.column(j)) for j in range(len(table.names))]
    if len(results) == 1 and not isinstance(y, pd.DataFrame):
        return results[0]
    return pd.concat(results, axis=1)
