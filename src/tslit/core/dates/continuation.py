"""Add the dates of new observations, or of a forecast, to the end of a calendar."""

import numpy as np
import pandas as pd

from tslit.core.dates.alignment import Rows, meet
from tslit.core.dates.calendar import LONGEST_HOLIDAY, Calendar, read_calendar, trading_grid
from tslit.core.dates.comparison import comparable, step_length
from tslit.core.dates.labels import DATES, describe, parse_dates, place
from tslit.core.errors import CalendarWarning, InputError, warn


def coming_labels(calendar: Calendar, h: int, labels: pd.Index | None) -> pd.Index:
    """The next h steps. Among trading days, those that the regressors' ``labels`` skip are holidays."""
    expected, trading = calendar.future(h), trading_grid(calendar.grid)
    if trading is None or labels is None:
        return expected
    longest = LONGEST_HOLIDAY * trading.steps_a_day
    candidates = calendar.future(2 * h + longest)
    try:
        found = meet(Rows.ahead(calendar, candidates), labels, "regressors", outcomes=True)
    except InputError:  # to be reported for the steps that were asked for
        return expected
    steps = np.zeros(0, int) if found is None else np.flatnonzero(found >= 0)[:h]
    if len(steps) < h or steps[-1] == h - 1 or np.diff(steps, prepend=-1).max() > longest + 1:
        return expected
    skipped = candidates[: steps[-1]].delete(steps[:-1])
    if len(skipped) > 2 * trading.steps_a_day + h / 10:
        warn(
            f"regressors skips {describe(skipped)}: taken as holidays, though they are many. Add rows for any "
            "that are not.",
            CalendarWarning,
        )
    return candidates[steps]


def continued_calendar(calendar: Calendar, labels: pd.Index | None, rows: int) -> Calendar:
    """Rows without dates follow on directly. Dates must come after the last, and may skip some."""
    index, expected = calendar.index, calendar.future(rows)
    if not calendar.labelled:
        return read_calendar(None, len(index) + rows, "the updated series")
    labels = None if labels is None else parse_dates(labels, expected)
    if labels is None or labels.equals(expected) or mere_row_numbers(labels, index):
        if isinstance(index, DATES) and not isinstance(expected, DATES):
            raise InputError("The series has irregular dates, so new must come with its own dates.")
        joined = _join(index, expected)
    else:
        joined = _join(index, _checked(labels, calendar))
    calendar = read_calendar(joined, len(joined), "the updated series")
    if not calendar.index[: len(index)].equals(joined[: len(index)]):
        raise InputError(
            f"The dates of new, from {place(joined, len(index))}, fall between the steps of the series."
        )
    return calendar


def mere_row_numbers(labels: pd.Index, index: pd.Index) -> bool:
    """Whether the labels of new rows say nothing of where they come after ``index``."""
    if not isinstance(labels, pd.RangeIndex):
        return False
    if labels.start == 0 or not isinstance(index, DATES):
        return labels.start == 0
    return comparable(labels, index, None, "new", "the series", strict=True) is None


def _checked(labels: pd.Index, calendar: Calendar) -> pd.Index:
    """The new labels in the type of the old, which they must follow."""
    index = calendar.index
    if not isinstance(index, DATES) and not isinstance(labels, DATES):
        if index.dtype.kind not in "iuf" or not (index.is_monotonic_increasing or labels.isin(index).any()):
            return labels  # names, or the row numbers of a sorted table, which have no order
    elif isinstance(index, DATES) and (isinstance(labels, DATES) or labels.dtype.kind in "iu"):
        pair = comparable(labels, index, step_length(index), "new", "the series", strict=True)
        if pair is not None and pair[1].dtype == index.dtype:
            labels = pair[0]
    try:
        if isinstance(labels, DATES) != isinstance(index, DATES):
            raise TypeError
        early = np.flatnonzero(labels <= index[-1])
    except (TypeError, ValueError):
        raise InputError(
            f"new is indexed by {labels.dtype} and the series by {index.dtype}. Convert it, or pass bare values."
        ) from None
    if early.size:
        raise InputError(
            f"new has a value at {place(labels, early[0])}, but the series already runs to "
            f"{place(index, len(index) - 1)}. Pass only what comes after that."
        )
    return labels


def _join(index: pd.Index, labels: pd.Index) -> pd.Index:
    if isinstance(index, pd.DatetimeIndex) and index.freq is not None:
        regular = pd.date_range(index[0], periods=len(index) + len(labels), freq=index.freq, unit=index.unit)
        if regular[len(index) :].equals(labels):
            return regular.rename(index.name)
    return index.append(labels).rename(index.name)
