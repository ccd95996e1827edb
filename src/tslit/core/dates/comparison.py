"""Bring two sets of labels to one type, or name the mismatch of kind, time zone or frequency that prevents it."""

from typing import Any

import numpy as np
import pandas as pd

from tslit.core.dates.digits import from_digits
from tslit.core.dates.labels import DATES, describe
from tslit.core.errors import CalendarWarning, InputError, counted, warn

FIRST_YEAR = 1000  # a smaller number is that of a row
_DAY = 86_400
_UNITS = {
    "year": 365.25 * _DAY,
    "month": 30.44 * _DAY,
    "week": 7 * _DAY,
    "day": _DAY,
    "hour": 3600,
    "minute": 60,
}
_SAME_STEP = 1.3  # months, and days when the clocks change, differ by less than this factor
_COMMON_STEPS = ("1 hour", "1 day", "1 week", "1 month", "3 months", "1 year")
_BY_POSITION = "or pass bare values to go by position."


def comparable(
    labels: pd.Index, index: pd.Index, seconds: float | None, what: str, other: str, strict: bool
) -> tuple[pd.Index, pd.Index] | None:
    """Both in one type; None if one has dates and the other mere row numbers.

    ``labels`` belong to ``what``, and ``index`` to ``other``, whose step lasts so many ``seconds``.
    Unless ``strict``, labels at shorter steps get only a warning, since the right ones can be picked out.
    """
    if not isinstance(labels, DATES) and not isinstance(index, DATES):
        floats = labels.dtype.kind == index.dtype.kind == "f"  # decimal years that were rounded differently
        return (pd.Index(np.round(labels, 9)), pd.Index(np.round(index, 9))) if floats else (labels, index)
    if isinstance(labels, pd.MultiIndex) or isinstance(index, pd.MultiIndex):
        raise _other_kinds(labels, index, what, other)
    # Irregular dates may be followed by numbered steps.
    if labels.empty or (labels.dtype == object and labels.isin(index).any()):
        return labels, index.astype(object)
    ours = _as_dates(index, labels, step_length(labels), other, what)
    theirs = _as_dates(labels, index, seconds or step_length(index), what, other)
    if ours is None or theirs is None:
        return None
    if isinstance(ours, pd.TimedeltaIndex) != isinstance(theirs, pd.TimedeltaIndex):
        raise _other_kinds(labels, index, what, other)
    if isinstance(theirs, pd.PeriodIndex) and isinstance(ours, pd.PeriodIndex):
        if theirs.dtype != ours.dtype:
            raise InputError(
                f"{what} has the frequency {theirs.freqstr}, and {other} has {ours.freqstr}. Resample one to "
                "the frequency of the other."
            )
        return theirs, ours
    periods = isinstance(theirs, pd.PeriodIndex) or isinstance(ours, pd.PeriodIndex)
    their_step, our_step = step_length(theirs), seconds or step_length(ours)
    if strict and not periods and _even_by_chance(len(theirs), their_step, our_step):
        warn(
            f"{what} has only {describe(theirs)}, which are taken as single steps of {other}. If they are totals "
            "over longer stretches, resample one to the frequency of the other.",
            CalendarWarning,
        )
    else:
        require_same_step(their_step, our_step, what, other, strict or periods)
    if isinstance(theirs, pd.DatetimeIndex) and isinstance(ours, pd.DatetimeIndex):
        if (theirs.tz is None) != (ours.tz is None):
            raise InputError(
                f"{what} has {_zone(theirs)}, and {other} has {_zone(ours)}. Give both a time zone with "
                "tz_localize, or take it from one with tz_localize(None)."
            )
        return theirs.tz_convert(ours.tz) if ours.tz else theirs, ours
    return _as_periods(theirs, ours), _as_periods(ours, theirs)


def step_length(labels: pd.Index) -> float | None:
    """The seconds in the usual step between dates; None if they are too few or too uneven to have one."""
    if not isinstance(labels, DATES) or labels.empty or labels.hasnans:
        return None
    dates: Any = labels[-200:]
    if isinstance(dates, pd.PeriodIndex):
        return _period_length(dates)
    if dates.freq is not None and len(dates) < 3 and isinstance(dates, pd.DatetimeIndex):
        dates = pd.date_range(dates[0], periods=9, freq=dates.freq)
    gaps: Any = np.diff(np.unique(dates.asi8)) * (np.timedelta64(1, dates.unit) / np.timedelta64(1, "s"))
    usual = float(np.median(gaps)) if len(gaps) else 0.0
    if len(gaps) == 1:  # two dates may be any two, unless they are successive days or bound months
        return usual if usual == _DAY or _bound_months(dates) else None
    return usual if usual and np.mean(np.abs(np.log(gaps / usual)) < np.log(_SAME_STEP)) >= 0.7 else None


def _even_by_chance(count: int, step: float | None, shorter: float | None) -> bool:
    """Whether so few dates, at a step over which data are seldom summed, may just skip some shorter steps."""
    if step is None or shorter is None:
        return False
    return count < 5 and step >= _SAME_STEP * shorter and _words(step) not in _COMMON_STEPS


def _bound_months(dates: pd.Index) -> bool:
    """Whether all are the first, or all the last, day of a month."""
    if not isinstance(dates, pd.DatetimeIndex) or not dates.is_normalized:
        return False
    return bool((dates.day == 1).all() or (dates.day == dates.days_in_month).all())


def warn_of_totals(labels: pd.Index, steps: pd.Index, what: str) -> None:
    """One or two timestamps show no frequency, but their place among many ``steps`` may suggest one."""
    if not isinstance(labels, pd.DatetimeIndex) or labels.freq is not None or not 0 < len(labels) < 3:
        return
    if len(labels) == 1 and _bound_months(labels):
        unit = "month"
    elif abs(labels[-1] - labels[0]) == pd.Timedelta(weeks=1):
        unit = "week"
    else:
        return
    step = step_length(steps)
    if step and step < _UNITS[unit] / 2 and len(steps) * step > 0.6 * _UNITS[unit] * len(labels):
        warn(
            f"{what} has only {describe(labels)}, which cannot show its frequency, and is matched with steps of "
            f"{_words(step)}. If it holds the total of a {unit}, sum the forecasts over that {unit} instead.",
            CalendarWarning,
        )


def _period_length(periods: pd.PeriodIndex) -> float | None:
    gaps: Any = np.diff(np.unique(periods.asi8))
    hours = {"Y": 8766, "Q": 2191.5, "M": 730.5, "W": 168, "D": 24, "h": 1, "min": 1 / 60, "s": 1 / 3600}
    unit = hours.get(periods.freqstr.lstrip("0123456789").partition("-")[0])
    return unit and 3600 * unit * (float(gaps[0]) if len(gaps) > 1 and np.ptp(gaps) == 0 else 1.0)


def _as_dates(
    labels: pd.Index, dates: pd.Index, step: float | None, what: str, other: str
) -> pd.Index | None:
    """Whole numbers beside dates are dates in digits, or years, or else row numbers."""
    if isinstance(labels, DATES):
        return labels
    whole = labels.dtype.kind in "iu" or (labels.dtype.kind == "f" and (labels.to_numpy() % 1 == 0).all())
    if not whole or labels.hasnans:
        raise _other_kinds(labels, dates, what, other)
    if (read := from_digits(labels)) is not None:
        return read
    years = len(labels) > 0 and FIRST_YEAR <= labels.min() <= labels.max() < 3000
    if not years or not isinstance(dates, pd.PeriodIndex | pd.DatetimeIndex):
        return None
    # The shorter the dates' step, the more likely a table has rows with numbers near 2000.
    shared, days = labels.isin(dates.year), (step or 0) / _DAY
    if not (days > 300 or (days > 27 and shared.any()) or shared.all()):
        return None
    fiscal = str(dates.freqstr) if isinstance(dates, pd.PeriodIndex) else ""
    frequency = fiscal if fiscal.startswith("Y") else "Y"
    return pd.PeriodIndex.from_ordinals(labels.to_numpy(np.int64) - 1970, freq=frequency)


def _as_periods(labels: pd.Index, like: pd.Index) -> pd.Index:
    if isinstance(labels, pd.DatetimeIndex) and isinstance(like, pd.PeriodIndex):
        return labels.tz_localize(None).to_period(like.freqstr)
    return labels


def require_same_step(theirs: float | None, ours: float | None, what: str, other: str, strict: bool) -> None:
    """Refuse steps of different lengths, in seconds. Unless ``strict``, shorter ones of ``what`` get a warning."""
    if theirs is None or ours is None or 1 / _SAME_STEP < theirs / ours < _SAME_STEP:
        return
    mismatch = f"{what} and {other} differ in frequency: their steps are {_words(theirs)} and {_words(ours)}."
    if strict or theirs > ours:
        raise InputError(f"{mismatch} Resample one to the frequency of the other.")
    warn(
        f"{mismatch} Only the values at the dates of {other} are used; resample if you want sums or means.",
        CalendarWarning,
    )


def _words(seconds: float) -> str:
    for unit, length in _UNITS.items():
        count = round(seconds / length)
        if count and abs(seconds / length / count - 1) < 0.09:
            return counted(count, unit)
    return f"{seconds:g} s"


def _zone(dates: pd.DatetimeIndex) -> str:
    return "no time zone" if dates.tz is None else f"the time zone {dates.tz}"


def _other_kinds(labels: pd.Index, index: pd.Index, what: str, other: str) -> InputError:
    return InputError(
        f"{what} has labels such as {labels[0]}, which cannot be matched with those of {other}, such as "
        f"{index[0]}. Convert them, for instance with pandas.to_datetime, {_BY_POSITION}"
    )
