"""Grids that follow the months: a day of each, two days, a third Friday, or the months of a fiscal year."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.arrays import Integers
from tslit.core.dates.grids import Clock, Spacing, on_grid, weekday

_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class _Monthly:
    """Ticks count months from January 1970."""

    clock: Clock

    def days(self, ticks: Integers) -> Any:
        raise NotImplementedError

    def labels(self, ticks: Integers) -> pd.Index:
        return self.clock.on(self.days(ticks))


@dataclass(frozen=True)
class Months(_Monthly):
    """One day in each month; 31 stands for the last. With ``business``, the nearest weekday in the month."""

    day: int
    business: bool

    def days(self, ticks: Integers) -> Any:
        days = np.minimum(_first(ticks) + (self.day - 1) * _DAY, _first(ticks + 1) - _DAY)
        if self.business:
            return np.busday_offset(days, 0, roll="forward" if self.day == 1 else "backward")
        return days


@dataclass(frozen=True)
class SemiMonths(_Monthly):
    """Two days in each month, so that ticks count half months."""

    early: int
    late: int
    business: bool

    def days(self, ticks: Integers) -> Any:
        halves = (Months(self.clock, day, self.business).days(ticks // 2) for day in (self.late, self.early))
        return np.where(ticks % 2, *halves)


@dataclass(frozen=True)
class WeekOfMonth(_Monthly):
    """One day of the week in each month. ``week`` counts from 0, and is -1 for the last."""

    weekday: int
    week: int

    def days(self, ticks: Integers) -> Any:
        latest = _first(ticks + (self.week < 0)) + (7 * self.week + 6) * _DAY
        return _on_or_before(latest, self.weekday)


@dataclass(frozen=True)
class FiscalMonths(_Monthly):
    """Years of 52 or 53 whole weeks, in quarters of 13. A tick is the month whose end is nearest."""

    weekday: int
    last_month: int  # of the year, with January as 0
    slack: int  # the most days by which the year may end after that month
    weeks: tuple[int, int, int]  # in the months of a quarter
    long_month: int = 11  # of the fiscal year: the one that takes a 53rd week

    def days(self, ticks: Integers) -> Any:
        month = self.month(ticks)
        start, end = (
            _on_or_before(_first(ticks - month + later) + (self.slack - 1) * _DAY, self.weekday)
            for later in (0, 12)
        )
        extra = (end - start - 364 * _DAY) * (month >= self.long_month)
        return start + 7 * np.cumsum(self.weeks * 4)[month] * _DAY + extra

    def month(self, ticks: Integers) -> Integers:
        return (ticks - self.last_month - 1) % 12


def month_spacing(clock: Clock, days: Any) -> Spacing | None:
    """The grid of these sorted, distinct days, if it is one that follows the months."""
    months, gaps = _month(days), np.diff(days).astype(np.int64)
    day = (days - _first(months)).astype(np.int64) + 1
    once_a_month = bool((np.diff(months) > 0).all())
    by_day = _day_of_month(clock, days, day) if once_a_month and np.ptp(day) <= 7 else None
    if by_day and (by_day.days(months) == days).all():
        return on_grid(by_day, months, 12)
    if len(days) > 2 and np.ptp(gaps) == 0:  # every so many days or weeks
        return on_grid(by_day, months, 12) if by_day and len(days) == 3 and gaps[0] % 7 else None
    if gaps.min() < 21:
        return _semi_months(clock, days, months, day) if len(days) > 3 and gaps.min() > 9 else None
    by_week, share = _week_of_month(clock, days, months, day) if once_a_month else (None, 0.0)
    if share < 1 and (gaps % 7 == 0).all() and (fiscal := _fiscal_months(clock, days)):
        return fiscal
    grid = by_week if share >= 0.8 else by_day  # a holiday may move a few
    return on_grid(grid, months, 12) if grid else None


def _day_of_month(clock: Clock, days: Any, day: Integers) -> Months:
    if (_month(days + _DAY) > _month(days)).all():
        return Months(clock, 31, business=False)
    if np.ptp(day) > 0 and np.is_busday(days).all():
        if day.max() <= 5:
            return Months(clock, 1, business=True)
        if day.min() >= 24:
            return Months(clock, 31, business=True)
    return Months(clock, _commonest(day), business=False)


def _week_of_month(
    clock: Clock, days: Any, months: Integers, day: Integers
) -> tuple[WeekOfMonth | None, float]:
    """The rule that fits best, and the share of the days that it gives."""
    if len(days) < 4 or np.ptp(day) == 0:
        return None, 0.0
    usual = _commonest(weekday(days))
    rules = [WeekOfMonth(clock, usual, week) for week in (-1, min(_commonest((day - 1) // 7), 3))]
    return max(((rule, float(np.mean(rule.days(months) == days))) for rule in rules), key=lambda x: x[1])


def _semi_months(clock: Clock, days: Any, months: Integers, day: Integers) -> Spacing | None:
    late = day > (day.min() + day.max()) / 2
    if late.all() or not late.any():
        return None
    ticks = 2 * months + late
    for last, business in product((31, _commonest(day[late])), (False, True)):
        grid = SemiMonths(clock, _commonest(day[~late]), last, business)
        if (grid.days(ticks) == days).all():
            return on_grid(grid, ticks, 24)
    return None


def _fiscal_months(clock: Clock, days: Any) -> Spacing | None:
    ticks = _month(days - 15 * _DAY)
    if len(days) < 4 or (np.diff(ticks) == 0).any():
        return None
    step, found = int(np.gcd.reduce(np.diff(ticks))), []
    # A year ends on the month's last such weekday or on the nearest; its label may be the day after.
    for month, slack, weeks in product(range(12), (3, 0, 4, 1), ((4, 4, 5), (4, 5, 4), (5, 4, 4))):
        if (ticks[0] - month) % step == 0:
            grid = FiscalMonths(clock, int(weekday(days[0])), month, slack, weeks)
            grid = replace(grid, long_month=int(grid.month(ticks)[grid.days(ticks) != days].min(initial=11)))
            if (grid.days(ticks) == days).all():
                found.append(grid)
    # The 53rd week usually ends the year.
    return on_grid(max(found, key=lambda grid: grid.long_month), ticks, 12) if found else None


def _month(days: Any) -> Integers:
    return np.asarray(days.astype("datetime64[M]").astype(np.int64))


def _first(months: Integers) -> Any:
    return months.astype("datetime64[M]").astype("datetime64[D]")


def _on_or_before(days: Any, wanted: int) -> Any:
    return days - (weekday(days) - wanted) % 7 * _DAY


def _commonest(numbers: Integers) -> int:
    return int(np.bincount(numbers).argmax())
