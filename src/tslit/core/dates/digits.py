"""Dates written as whole numbers: 20180131, 201801 for a month or a week, and 20181 for a quarter."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.arrays import Integers
from tslit.core.dates.grids import Grid

_YEARS = range(1800, 2200)


@dataclass(frozen=True)
class Digits:
    """A grid of dates, for a user who writes them as whole numbers."""

    inner: Grid

    def labels(self, ticks: Integers) -> pd.Index:
        return to_digits(self.inner.labels(ticks))


def from_digits(labels: pd.Index) -> pd.Index | None:
    """The dates, if every label is one. They may be a RangeIndex, which set_index makes of one year's months."""
    if labels.dtype.kind not in "iu" or labels.empty or labels.hasnans:
        return None
    places = len(str(labels[0])) - 4
    if places not in (1, 2, 4):
        return None
    year, rest = np.divmod(labels.to_numpy(np.int64), 10**places)
    if int(year.min()) not in _YEARS or int(year.max()) not in _YEARS or rest.min() < 1:
        return None
    try:
        dates = _dates(year, rest, places)
    except ValueError:  # no such day or week
        return None
    return None if dates is None else dates.rename(labels.name)


def to_digits(dates: Any) -> pd.Index:
    if isinstance(dates, pd.DatetimeIndex):
        numbers = 10_000 * dates.year + 100 * dates.month + dates.day
    elif dates.freqstr == "M":
        numbers = 100 * dates.year + dates.month
    elif dates.freqstr.startswith("Q"):
        numbers = 10 * dates.year + dates.quarter
    else:
        weeks = dates.to_timestamp().isocalendar()
        numbers = 100 * weeks["year"] + weeks["week"]
    return pd.Index(numbers.to_numpy(np.int64), name=dates.name)


def _dates(year: Integers, rest: Integers, places: int) -> pd.Index | None:
    if places == 4:
        return pd.DatetimeIndex(list(map(date, year.tolist(), (rest // 100).tolist(), (rest % 100).tolist())))
    if places == 2 and rest.max() <= 12:
        return pd.PeriodIndex.from_ordinals(12 * (year - 1970) + rest - 1, freq="M")
    if np.ptp(year) == 0:  # only the turn of a year tells quarters and weeks from row numbers
        return None
    if places == 1 and rest.max() <= 4:
        return pd.PeriodIndex.from_ordinals(4 * (year - 1970) + rest - 1, freq="Q")
    if places == 2 and rest.max() >= 52:
        mondays = [date.fromisocalendar(y, w, 1) for y, w in zip(year.tolist(), rest.tolist(), strict=True)]
        return pd.DatetimeIndex(mondays).to_period("W")
    return None
