"""Check and copy a user's series."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.data.columns import one_column
from tslit.core.dates.calendar import Calendar, read_calendar
from tslit.core.dates.labels import describe
from tslit.core.errors import InputError


@dataclass(frozen=True, eq=False)
class Observed:
    """A private copy of a series: one float for each step of its calendar, NaN where missing."""

    values: Floats
    calendar: Calendar
    name: Hashable

    def like(self, values: Floats) -> pd.Series:
        """Other values under this series' dates and name."""
        return pd.Series(values, self.calendar.index.copy(), name=self.name, copy=True)


def observe(y: Data, what: str = "y") -> Observed:
    """Check and copy one series. ``what`` is its name in messages."""
    labels, name, values = one_column(y, what)
    if len(values) == 0:
        raise InputError(f"{what} is empty: there are no observations.")
    if np.isnan(values).all():
        raise InputError(f"{what} has no observations: all {len(values)} values are missing.")
    calendar = read_calendar(labels, len(values), what)
    return Observed(calendar.arrange(values), calendar, name)


def by_lag(values: Floats, name: str, first: int = 0) -> pd.Series:
    """A result that is indexed by lag."""
    return pd.Series(values, pd.RangeIndex(first, first + len(values), name="lag"), name=name)


def trimmed(values: Floats, what: str = "y") -> slice:
    """The rows from the first observation to the last."""
    seen = np.flatnonzero(~np.isnan(values))
    if seen.size == 0:
        raise InputError(f"{what} has no observations: all {len(values)} values are missing.")
    return slice(int(seen[0]), int(seen[-1]) + 1)


def without_gaps(series: Observed, user: str, remedy: str) -> Floats:
    """The values from the first observation to the last, for a method that cannot cross a gap."""
    rows = trimmed(series.values)
    values = series.values[rows]
    if np.isnan(values).any():
        where = describe(series.calendar.index[rows][np.isnan(values)])
        raise InputError(f"{user} needs a series without gaps, but y is missing at {where}. {remedy}")
    return values
