"""Check and copy a user's table of series."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.data.columns import all_columns
from tslit.core.data.names import Names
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


def observe_table(y: Data, what: str = "y", names: Names | None = None, any_name: bool = False) -> Table:
    """Check and copy one or more series, chosen as in ``all_columns``. ``what`` is their name in messages."""
    labels, names, values = all_columns(y, what, names, any_name)
    if len(values) == 0:
        raise InputError(f"{what} is empty: there are no observations.")
    calendar = read_calendar(labels, len(values), what)
    return Table(calendar.arrange(values), calendar, names)


def by_column(y: Data, what: str, function: Callable[[Observed], pd.Series]) -> Data:
    """The function of one series; or, given a table, a table of the function of each column."""
    table = observe_table(y, what)
    results = [function(table.column(j)) for j in range(len(table.names))]
    if len(results) == 1 and not isinstance(y, pd.DataFrame):
        return results[0]
    return pd.concat(results, axis=1)
