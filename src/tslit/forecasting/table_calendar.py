"""The calendar that a whole table shows, which a sparse or short series cannot show alone."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslit.core.arrays import Integers
from tslit.core.dates.calendar import Calendar, read_calendar
from tslit.core.dates.labels import DATES, describe
from tslit.core.errors import CalendarWarning, InputError, warn

_CHANCE = 1e-5  # below this, rows that all fall on a coarser calendar are no coincidence
_FEW_ROWS = 12
_NEARLY_FULL = 0.9  # a market has a few holidays of its own


class Placed(NamedTuple):
    """A series as its model will see it, and the labels of the steps to forecast."""

    y: pd.Series
    future: pd.Index
    own_future: pd.Index  # what a model will make of y's labels


def table_steps(times: pd.Index, edges: Integers, h: int) -> pd.Index | None:
    """Every step from the first of the times to h after the last, or None if they show no calendar.

    Weekly series on different days of the week cover every day, so some series must have two rows a step apart.
    If all the times together fail, as one stray date can make them, those of the longest series are tried.
    """
    longest = int(np.diff(edges).argmax())
    for labels in (times, times[edges[longest] : edges[longest + 1]]) if len(edges) > 2 else ():
        steps = _steps(labels.unique().dropna().sort_values(), h)
        if steps is not None:
            slots, lengths = steps.get_indexer(times), np.diff(_numbers(steps))
            short = np.append(
                lengths < 1.5 * lengths.min(), [False, False]
            )  # months differ, by less than this
            adjacent = (np.diff(slots) == 1) & short[slots[:-1]]
            if np.delete(adjacent, edges[1:-1] - 1).any():
                return steps
    return None


def _steps(labels: pd.Index, h: int) -> pd.Index | None:
    if len(labels) < 2:
        return None
    labels = labels if isinstance(labels, DATES) else labels.astype(np.int64)
    try:
        calendar = read_calendar(labels, len(labels), "frame", quiet=True)
        future = calendar.future(h)
    except InputError:
        return None
    return calendar.index.append(future) if calendar.regular and future.dtype == labels.dtype else None


def place_series(y: pd.Series, steps: pd.Index | None, h: int) -> Placed:
    """Put y on the table's steps, unless its own dates give the same or plainly follow another calendar."""
    slots = np.array([-1]) if steps is None else steps.get_indexer(y.index)
    if steps is None or (slots < 0).any() or slots[-1] + h >= len(steps):
        future = read_calendar(y.index, len(y), "y", quiet=True).future(h)
        return Placed(y, future, future)

    span, future = steps[slots[0] : slots[-1] + 1], steps[slots[-1] + 1 : slots[-1] + 1 + h]
    if len(y) + h == len(steps):  # y has every step, so its calendar is the table's
        return Placed(y, future, future)
    if (own := _regular_calendar(y.index)) is not None:
        own_future = own.future(h)
        if _chance(own, len(y), len(span)) < _CHANCE:
            _warn_if_short(y, own_future)
            return Placed(y, own_future, own_future)
        if own.index.equals(span):
            return Placed(y, future, own_future)
        if len(own.index) >= _NEARLY_FULL * len(span) and len(y) >= _FEW_ROWS:
            return Placed(y, own_future, own_future)
    if len(span) > len(y):
        warn(f"y skips {describe(span.difference(y.index))}: treated as missing.", CalendarWarning)
        y = y.reindex(span.rename(y.index.name))
    return Placed(y, future, read_calendar(y.index, len(y), "y", quiet=True).future(h))


def _regular_calendar(labels: pd.Index) -> Calendar | None:
    try:
        calendar = read_calendar(labels, len(labels), "y", quiet=True)
    except InputError:
        return None
    return calendar if calendar.regular else None


def _chance(own: Calendar, rows: int, steps: int) -> float:
    """The probability that rows scattered over this many steps of the table would all fall on the own calendar."""
    if rows == steps:
        return 1.0
    try:  # from the dates to come, since the calendar's index may leave out its holidays
        first, last, later = _numbers(own.index[[0, -1]].append(own.future(rows - 1)[-1:])).tolist()
    except InputError:
        return 0.0
    own_steps = max(rows, 1 + round((rows - 1) * (last - first) / (later - last)))
    if own_steps > _NEARLY_FULL * steps:
        return 1.0
    inner = np.arange(rows - 2)  # the two ends are given
    return math.exp(np.log((own_steps - 2 - inner) / (steps - 2 - inner)).sum())


def _numbers(labels: Any) -> Integers:
    return np.asarray(labels.asi8 if isinstance(labels, DATES) else labels, np.int64)


def _warn_if_short(y: pd.Series, future: pd.Index) -> None:
    if len(y) < _FEW_ROWS:
        warn(
            f"The {len(y)} rows of y are further apart than the table's steps, and are continued at that spacing, "
            f"from {describe(future[:1])}. If the steps between are missing or zero, add rows for them.",
            CalendarWarning,
        )
