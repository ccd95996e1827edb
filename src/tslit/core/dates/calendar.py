"""Put a series' labels in order, find the dates that were skipped, and name those to come."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats, Integers
from tslit.core.checks import whole_number
from tslit.core.dates.grids import Counts, DailyPeriods, Days, Grid, Spacing, find_spacing
from tslit.core.dates.labels import DATES, describe, parse_dates, place, require_distinct
from tslit.core.errors import CalendarWarning, InputError, warn

# A series that would be over 99% holes has a mistyped date far more often than real gaps.
_MOST_STEPS_A_ROW = 100
_LONGEST_HOLIDAY = 10


@dataclass(frozen=True, eq=False)
class Calendar:
    """One label for every step of a series, and the rule for the labels that follow."""

    index: pd.Index
    period: int  # steps in a season; 1 if the labels suggest none
    grid: Grid
    last_tick: int
    step: int
    slots: Integers | None = None  # the step of each of the caller's rows; None if they are in place

    @property
    def rows(self) -> int:
        """How many rows the caller gave."""
        return len(self.index if self.slots is None else self.slots)

    def season(self, period: object) -> int:
        """The caller's ``period=`` once checked, or by default the calendar's own."""
        return self.period if period is None else whole_number(period, "period", least=1)

    def arrange(self, values: Floats) -> Floats:
        """Move the caller's rows to their steps, with NaN at the steps that were skipped."""
        if self.slots is None:
            return values
        arranged = np.full((len(self.index), *values.shape[1:]), np.nan)
        arranged[self.slots] = values
        return arranged

    def future(self, h: int) -> pd.Index:
        """The labels of the next h steps."""
        index = self.index
        try:
            if isinstance(index, pd.DatetimeIndex) and index.freq is not None:
                dates = pd.date_range(index[-1], periods=h + 1, freq=index.freq, unit=index.unit)
                return dates[1:].rename(index.name)
            if self.last_tick + self.step * h >= 2**63:
                raise OverflowError
            labels = self.grid.labels(self.last_tick + self.step * np.arange(1, h + 1))
            if not labels.is_monotonic_increasing:
                raise OverflowError
        except (OverflowError, ValueError):
            raise InputError(f"{h:,} steps run past the last date that pandas can hold.") from None
        return labels.rename(index.name) if labels.dtype == index.dtype else labels


def read_calendar(labels: pd.Index | None, rows: int, what: str, quiet: bool = False) -> Calendar:
    """The calendar of a series with these labels. Anything that moves or adds a row gives a warning."""
    messages: list[str] = []
    calendar = _read(labels, rows, what, messages)
    for message in [] if quiet else messages:
        warn(message, CalendarWarning)
    return calendar


def _read(labels: pd.Index | None, rows: int, what: str, messages: list[str]) -> Calendar:
    if labels is None:
        return _consecutive(pd.RangeIndex(rows))
    labels = parse_dates(labels)
    if isinstance(labels, DATES):
        return _dated(labels, what, messages)
    if isinstance(labels, pd.MultiIndex):
        raise InputError(f"{what} has an index with several levels. Select one series, indexed by its dates.")
    if labels.dtype.kind not in "iu" or labels.hasnans:
        return _consecutive(labels)

    # Whole numbers may be years or mere row numbers, so they reveal holes but never reorder anything.
    if labels.is_unique and labels.is_monotonic_increasing:
        spacing = find_spacing(labels)
        if spacing is not None:
            return _fill(labels, spacing, None, what, messages)
    elif labels.is_unique and labels.is_monotonic_decreasing:
        messages.append(
            f"The index of {what} counts down from {labels[0]} to {labels[-1]}. The rows are taken in the "
            "order given; if the newest comes first, call sort_index()."
        )
    return _consecutive(labels)


def _dated(labels: pd.Index, what: str, messages: list[str]) -> Calendar:
    require_distinct(labels, what)
    ranks = None
    if not labels.is_monotonic_increasing:
        early = int(np.argmax(labels[1:] < labels[:-1])) + 1
        messages.append(
            f"The dates of {what} are out of order ({place(labels, early)} follows "
            f"{place(labels, early - 1)}), so the rows were sorted."
        )
        order = labels.argsort()
        labels, ranks = labels[order], np.argsort(order)

    spacing = find_spacing(labels)
    if isinstance(labels, pd.DatetimeIndex) and labels.freq is not None:  # pandas vouches for the calendar
        return _consecutive(labels, ranks, spacing.period if spacing else 1)
    if spacing is not None:
        return _fill(labels, spacing, ranks, what, messages)
    if len(labels) > 1:
        messages.append(
            f"The dates of {what} follow no regular calendar, so its rows are taken as consecutive steps "
            "and forecasts are numbered, not dated. Resample it if the spacing matters."
        )
    return _consecutive(labels, ranks)


def _consecutive(labels: pd.Index, ranks: Integers | None = None, period: int = 1) -> Calendar:
    """Rows that follow one another whatever their labels say. Later steps are numbered."""
    numbered = labels.dtype.kind in "iu" and not isinstance(labels, pd.RangeIndex)
    return Calendar(labels, period, Counts(), int(labels.max()) if numbered else len(labels) - 1, 1, ranks)


def _fill(
    labels: pd.Index, spacing: Spacing, ranks: Integers | None, what: str, messages: list[str]
) -> Calendar:
    grid, ticks, step, period, _ = spacing
    slots = (ticks - ticks[0]) // step
    steps = int(slots[-1]) + 1
    if steps == len(labels):
        return Calendar(labels, period, grid, int(ticks[-1]), step, ranks)

    widest = int(np.diff(slots).argmax())
    hole = f"{what} has nothing between {place(labels, widest)} and {place(labels, widest + 1)}"
    if _has_holidays(grid):
        if slots[widest + 1] - slots[widest] > _LONGEST_HOLIDAY + 1:
            messages.append(
                f"{hole}. Trading days count as consecutive; add rows of NaN if that stretch is missing data."
            )
        return Calendar(labels, period, grid, int(ticks[-1]), step, ranks)
    if steps > _MOST_STEPS_A_ROW * len(labels):
        raise InputError(f"{hole}, which would leave it over 99% missing. Correct or drop the stray date.")

    absent = np.setdiff1d(np.arange(steps), slots, assume_unique=True)
    skipped = grid.labels(ticks[0] + step * absent)
    messages.append(f"{what} skips {describe(skipped)}: treated as missing.")
    index = labels.append(skipped).sort_values().rename(labels.name)
    return Calendar(index, period, grid, int(ticks[-1]), step, slots if ranks is None else slots[ranks])


def _has_holidays(grid: Any) -> bool:
    """Trading days: a calendar that closes every week also closes on holidays, which are not gaps."""
    inner = grid.inner if isinstance(grid, DailyPeriods) else grid
    return isinstance(inner, Days) and inner.has_closed_days
