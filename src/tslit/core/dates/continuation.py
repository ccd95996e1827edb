"""Add the dates of new observations to the end of a calendar."""

import numpy as np
import pandas as pd

from tslit.core.dates.calendar import Calendar, read_calendar
from tslit.core.dates.labels import DATES, parse_dates, place
from tslit.core.errors import InputError


def continued_calendar(calendar: Calendar, labels: pd.Index | None, rows: int) -> Calendar:
    """Rows without dates follow on directly. Dates must come after the last, and may skip some."""
    index, expected = calendar.index, calendar.future(rows)
    labels = None if labels is None else parse_dates(labels)
    if labels is None or labels.equals(expected) or _mere_row_numbers(labels, index):
        if isinstance(index, DATES) and not isinstance(expected, DATES):
            raise InputError("The series has irregular dates, so new must come with its own dates.")
        joined = _join(index, expected)
    else:
        joined = _join(index, _checked(labels, index))
    calendar = read_calendar(joined, len(joined), "the updated series")
    if not calendar.index[: len(index)].equals(joined[: len(index)]):
        raise InputError(
            f"The dates of new, from {place(joined, len(index))}, fall between the steps of the series."
        )
    return calendar


def _mere_row_numbers(labels: pd.Index, index: pd.Index) -> bool:
    return isinstance(labels, pd.RangeIndex) and (labels.start == 0 or isinstance(index, DATES))


def _checked(labels: pd.Index, index: pd.Index) -> pd.Index:
    if not isinstance(index, DATES) and not isinstance(labels, DATES) and index.dtype.kind not in "iuf":
        return labels  # names, which have no order
    if isinstance(index, pd.PeriodIndex) and isinstance(labels, pd.DatetimeIndex):
        labels = labels.tz_localize(None).to_period(index.freqstr)
    elif (
        isinstance(index, pd.DatetimeIndex)
        and isinstance(labels, pd.DatetimeIndex)
        and index.tz
        and labels.tz
    ):
        labels = labels.tz_convert(index.tz)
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
