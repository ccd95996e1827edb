"""Recognise the regular calendar behind sorted, distinct labels.

A grid numbers the moments at which an observation is due. Given such numbers, called ticks,
it names them, which supplies both the dates that were skipped and those still to come.
"""

from dataclasses import dataclass
from datetime import tzinfo
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from tslit.core.arrays import Integers

# How many of each unit make the season that is most often meant.
_SEASONS = {"Q": 4, "M": 12, "W": 52, "D": 7, "B": 5, "h": 24, "min": 1440}
_WEEKDAYS = "1111100"


class Grid(Protocol):
    def labels(self, ticks: Integers) -> pd.Index: ...


class Spacing(NamedTuple):
    """Where the labels lie on a grid, the ticks in one step, and the steps in a season (1 if none)."""

    grid: Grid
    ticks: Integers
    step: int
    period: int
    regular: bool = True  # false if so few labels are one step apart that the grid may be chance

    @property
    def share_filled(self) -> float:
        """The share of the steps from the first label to the last that have a label."""
        return len(self.ticks) / (int(np.ptp(self.ticks)) // self.step + 1)


@dataclass(frozen=True)
class Counts:
    def labels(self, ticks: Integers) -> pd.Index:
        return pd.Index(ticks)


@dataclass(frozen=True)
class Ordinals:
    """Periods, instants or durations, by the integers that pandas stores for them."""

    dtype: Any

    def labels(self, ticks: Integers) -> pd.Index:
        if isinstance(self.dtype, pd.PeriodDtype):
            return pd.PeriodIndex(pd.arrays.PeriodArray(ticks, dtype=self.dtype))
        return pd.Index(ticks).astype(self.dtype)


@dataclass(frozen=True)
class Clock:
    """Turns days into labels like the user's: at the same time of day, in the same zone and unit."""

    time: np.timedelta64
    zone: tzinfo | None

    def on(self, days: Any) -> pd.Index:
        local = pd.DatetimeIndex(days + self.time)
        return local.tz_localize(self.zone, ambiguous=np.ones(len(local), bool), nonexistent="shift_forward")


@dataclass(frozen=True)
class Days:
    """Calendar days, or only those days of the week that ``weekmask`` marks as open."""

    clock: Clock
    weekmask: str = "1111111"

    @property
    def has_closed_days(self) -> bool:
        return "0" in self.weekmask

    def ticks(self, days: Any) -> Integers:
        return np.asarray(np.busday_count(self._origin, days, self.weekmask), dtype=np.int64)

    def labels(self, ticks: Integers) -> pd.Index:
        return self.clock.on(np.busday_offset(self._origin, ticks, weekmask=self.weekmask))

    @property
    def _origin(self) -> Any:
        return np.busday_offset(np.datetime64("1970-01-01"), 0, roll="forward", weekmask=self.weekmask)


@dataclass(frozen=True)
class Months:
    """One day in each month; 31 stands for the last. With ``business``, the nearest weekday in the month."""

    clock: Clock
    day: int
    business: bool

    def labels(self, ticks: Integers) -> pd.Index:
        first, following = ((ticks + i).astype("datetime64[M]").astype("datetime64[D]") for i in (0, 1))
        one_day = np.timedelta64(1, "D")
        days = np.minimum(first + (self.day - 1) * one_day, following - one_day)
        if self.business:
            days = np.busday_offset(days, 0, roll="forward" if self.day == 1 else "backward")
        return self.clock.on(days)


@dataclass(frozen=True)
class DailyPeriods:
    """A grid of timestamps, for a user whose labels are daily periods."""

    inner: Grid

    def labels(self, ticks: Integers) -> pd.Index:
        return pd.DatetimeIndex(self.inner.labels(ticks)).to_period("D")


def find_spacing(index: pd.Index) -> Spacing | None:
    """The grid on which the labels lie, or None if they follow none."""
    spacing = nearest_spacing(index)
    return spacing if spacing and spacing.regular else None


def nearest_spacing(index: pd.Index) -> Spacing | None:
    """The coarsest grid through the labels, however few of its steps they fill. None for one timestamp."""
    if isinstance(index, pd.PeriodIndex):
        return _period_spacing(index)
    if isinstance(index, pd.DatetimeIndex):
        return _date_spacing(index) if len(index) > 1 else None
    if isinstance(index, pd.TimedeltaIndex):
        return _mostly_even(Ordinals(index.dtype), index.to_numpy().view(np.int64), 1)
    return _mostly_even(Counts(), index.to_numpy(np.int64), 1)


def _on_grid(grid: Grid, ticks: Integers, season: int, lone_step: int = 1) -> Spacing:
    step = int(np.gcd.reduce(np.diff(ticks))) or lone_step
    return Spacing(grid, ticks, step, season // step if season % step == 0 else 1)


def _mostly_even(grid: Grid, ticks: Integers, season: int) -> Spacing:
    """Any two instants lie on some fine grid, so ask that a fair share be one step apart."""
    spacing = _on_grid(grid, ticks, season)
    adjacent = np.count_nonzero(np.diff(ticks) == spacing.step)
    return spacing._replace(regular=bool(3 * adjacent >= len(ticks) - 1))


def _period_spacing(index: pd.PeriodIndex) -> Spacing:
    ticks: Integers = index.asi8
    offset: Any = index.freq
    unit = index.freqstr.lstrip("0123456789").partition("-")[0]
    if unit == "D" and (np.diff(ticks) != offset.n).any():  # perhaps trading days, weeks or months
        spacing = _date_spacing(pd.DatetimeIndex(ticks.astype("datetime64[D]")))
        return spacing._replace(grid=DailyPeriods(spacing.grid))
    return _on_grid(Ordinals(index.dtype), ticks, _SEASONS.get(unit, 1), offset.n)


def _date_spacing(index: pd.DatetimeIndex) -> Spacing:
    local = index.tz_localize(None).to_numpy()
    days = local.astype("datetime64[D]")
    times = local - days
    instants: Integers = index.asi8
    if (days[1:] == days[:-1]).any() or not same_time_of_day(times):
        return _intraday_spacing(index, instants, days, times)

    clock = Clock(times[-1], index.tz)
    months = days.astype("datetime64[M]")
    day_of_month = (days - months).astype(np.int64) + 1
    if np.ptp(day_of_month) <= 7 and (months[1:] > months[:-1]).all():
        return _on_grid(_month_grid(clock, days, day_of_month), months.astype(np.int64), 12)

    numbers = days.astype(np.int64)
    if np.gcd.reduce(np.diff(numbers)) > 1:
        return _mostly_even(Days(clock), Days(clock).ticks(days), 364 if np.ptp(numbers % 7) == 0 else 1)
    grid = Days(clock, _open_days(numbers))
    return _mostly_even(grid, grid.ticks(days), grid.weekmask.count("1"))


def same_time_of_day(times: Any) -> bool:
    """Daily quotes may wander by the hour that the clocks change, or by an early close."""
    return bool(times.max() - times.min() <= np.timedelta64(6, "h"))


def _month_grid(clock: Clock, days: Any, day_of_month: Integers) -> Months:
    if ((days + np.timedelta64(1, "D")).astype("datetime64[M]") > days.astype("datetime64[M]")).all():
        return Months(clock, 31, business=False)
    if np.ptp(day_of_month) > 0 and np.is_busday(days).all():
        if day_of_month.max() <= 5:
            return Months(clock, 1, business=True)
        if day_of_month.min() >= 24:
            return Months(clock, 31, business=True)
    return Months(clock, int(np.bincount(day_of_month).argmax()), business=False)


def _open_days(numbers: Integers) -> str:
    """The days of the week on which the series is recorded, Monday first."""
    seen = np.bincount((numbers + 3) % 7, minlength=7) > 0  # day 0 was a Thursday
    span = numbers[-1] - numbers[0] + 1
    if span >= 28:
        return "".join("1" if day else "0" for day in seen)
    # A few weeks cannot tell a closed day from a missed one, except for the usual weekend.
    return _WEEKDAYS if span > len(numbers) + 1 and not seen[5:].any() else "1111111"


def _intraday_spacing(index: pd.DatetimeIndex, instants: Integers, days: Any, times: Any) -> Spacing:
    per_day = int(np.timedelta64(1, "D") / np.timedelta64(1, index.unit))
    spacing = _mostly_even(Ordinals(index.dtype), instants, per_day)
    if not spacing.regular or (np.diff(instants) == spacing.step).all():
        return spacing
    # Nights that are always empty are opening hours, not missing values.
    hours_open = (times.max() - times.min()) / np.timedelta64(1, "D") + spacing.step / per_day
    return spacing._replace(regular=bool(hours_open >= 0.9 or days[-1] == days[0]))
