"""Grids that repeat every week: the days on which a series is recorded, and its opening hours."""

from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.arrays import Integers
from tslit.core.dates.grids import Clock, Spacing, localized, weekday

_WEEKDAYS = "1111100"
_MONDAY = np.datetime64("1970-01-05")
_DAY, _WEEK = np.timedelta64(1, "D"), np.timedelta64(7, "D")


@dataclass(frozen=True)
class Days:
    """Calendar days, or only those days of the week that ``weekmask`` marks as open."""

    clock: Clock
    weekmask: str = "1111111"
    steps_a_day = 1

    @property
    def has_closed_days(self) -> bool:
        return "0" in self.weekmask

    @property
    def steps_a_week(self) -> int:
        return self.weekmask.count("1")

    def ticks(self, days: Any) -> Integers:
        """A closed day has the tick of the open day before it."""
        latest = np.busday_offset(days, 0, roll="backward", weekmask=self.weekmask)
        return np.asarray(np.busday_count(self._origin, latest, self.weekmask), dtype=np.int64)

    def locate(self, dates: pd.DatetimeIndex) -> tuple[Integers, np.ndarray]:
        """The tick at or before each date, and whether the date is on the grid."""
        days = dates.tz_localize(None).to_numpy().astype("datetime64[D]")
        return self.ticks(days), np.asarray(np.is_busday(days, self.weekmask))

    def labels(self, ticks: Integers) -> pd.Index:
        return self.clock.on(np.busday_offset(self._origin, ticks, weekmask=self.weekmask))

    @property
    def _origin(self) -> Any:
        return np.busday_offset(np.datetime64("1970-01-01"), 0, roll="forward", weekmask=self.weekmask)


@dataclass(frozen=True, eq=False)
class Hours:
    """The same times in every week, by the clock on the wall."""

    times: Any  # since the start of Monday
    zone: tzinfo | None

    @property
    def has_closed_days(self) -> bool:
        return len(np.unique(self.times // _DAY)) < 7

    @property
    def steps_a_week(self) -> int:
        return len(self.times)

    @property
    def steps_a_day(self) -> int:
        return len(np.unique(self.times % _DAY))

    @property
    def period(self) -> int:
        """A day if every day has the same times, and otherwise a week."""
        of_day = self.times % _DAY
        return self.steps_a_day if (of_day == np.roll(of_day, self.steps_a_day)).all() else self.steps_a_week

    def locate(self, dates: pd.DatetimeIndex) -> tuple[Integers, np.ndarray]:
        """The tick at or before each date, and whether the date is on the grid."""
        weeks, within = np.divmod(dates.tz_localize(None).to_numpy() - _MONDAY, _WEEK)
        ticks = weeks * len(self.times) + np.searchsorted(self.times, within, "right") - 1
        return ticks, np.asarray(self.labels(ticks) == dates)

    def labels(self, ticks: Integers) -> pd.Index:
        weeks, slots = np.divmod(ticks, len(self.times))
        return localized(_MONDAY + weeks * _WEEK + self.times[slots], self.zone)


def open_days(days: Any) -> str:
    """The days of the week on which a series with these sorted, distinct days is recorded, Monday first."""
    counts = np.bincount(weekday(days), minlength=7)
    span = (days[-1] - days[0]) // _DAY + 1
    if span < 28:  # a few weeks cannot tell a closed day from a missed one, except for the usual weekend
        return _WEEKDAYS if span > len(days) + 1 and not counts[5:].any() else "1111111"
    # A working Saturday now and then opens no others, unless it has lately become the rule.
    lately = np.bincount(weekday(days[days > days[-1] - 4 * _WEEK]), minlength=7)
    usual = (4 * counts > counts.max()) | (lately >= 3)
    # In a series with many holes, a rare day may be chance.
    plain = counts[usual].mean() >= 0.75 * span / 7 and counts[~usual].sum() <= 0.05 * len(days)
    return "".join("1" if day else "0" for day in (usual if plain else counts > 0))


def hour_spacing(index: pd.DatetimeIndex, days: Any, times: Any) -> Spacing | None:
    """The grid of dates that keep to the same few times of day, given each one's day and time."""
    dates, first = np.unique(days, return_index=True)
    usual, counts = np.unique(times, return_counts=True)
    usual = usual[counts >= max(2, len(dates) / 4)]
    if len(usual) < 2:
        return None
    opens, closes = times[first], times[np.append(first[1:], len(times)) - 1]
    week, whole = [], 0
    for day in np.flatnonzero([flag == "1" for flag in open_days(dates)]):
        those, hours = weekday(dates) == day, usual
        if those.sum() >= 3:  # enough to show that this day of the week has shorter hours
            hours = usual[(usual >= opens[those].min()) & (usual <= closes[those].max())]
        if len(hours):
            week.append(day * _DAY + hours)
            whole += int(np.sum((opens[those] <= hours[0]) & (closes[those] >= hours[-1])))
    if whole < max(1, 0.6 * (len(dates) - 2)):  # the first and last days may be cut short
        return None
    grid = Hours(np.concatenate(week), index.tz)
    ticks, on = grid.locate(index)
    if on.mean() < (0.98 if grid.has_closed_days else 1) or np.mean(np.diff(ticks) == 1) < 2 / 3:
        return None
    return Spacing(grid, ticks, 1, grid.period)
