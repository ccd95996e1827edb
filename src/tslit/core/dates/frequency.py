"""Turn timestamps into periods where their grid is that of a pandas frequency."""

import numpy as np
import pandas as pd

from tslit.core.dates.months import Months, WeekOfMonth
from tslit.core.dates.opening import Days, Hours
from tslit.core.dates.spacing import find_spacing, nearest_spacing, same_time_of_day

_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")


def best_index(local: pd.DatetimeIndex, instants: pd.DatetimeIndex) -> pd.Index:
    """A label for each row, from its local time and its instant, which differ if the dates have zones."""
    days = local.normalize()
    # One value a day at about the same hour, such as a closing price, belongs to the day that is written.
    if days.nunique() == instants.nunique() and same_time_of_day(local - days):
        frequency = _of_days(days.unique().sort_values())
        return days.to_period(frequency) if frequency else days
    frequency = None if instants.tz else _within_days(local.unique().sort_values())
    return local.to_period(frequency) if frequency else instants


def evenness(index: pd.Index) -> float:
    """The share of the steps of their own calendar that these dates fill; 0 if they have none."""
    spacing = find_spacing(index.unique().sort_values())
    return spacing.share_filled if spacing else 0.0


def _of_days(days: pd.DatetimeIndex) -> str | None:
    spacing = nearest_spacing(days)
    if spacing is None or spacing.share_filled < 0.5:
        return None
    if isinstance(spacing.grid, Months | WeekOfMonth) and _stands_for_its_month(days):
        return "Y" if spacing.step % 12 == 0 else "Q" if spacing.step == 3 else "M"
    if not isinstance(spacing.grid, Days) or spacing.grid.has_closed_days:  # trading days stay as dates
        return None
    if spacing.step == 7:
        return f"W-{_WEEKDAYS[days[0].weekday()]}"
    return "D" if spacing.step == 1 and spacing.share_filled >= 0.9 else None


def _stands_for_its_month(days: pd.DatetimeIndex) -> bool:
    """A fixed day of the month, or the first or last trading day, which wanders by a long weekend."""
    day = days.day.to_numpy()
    return bool(np.ptp(day) == 0 or day.max() <= 4 or (days.days_in_month.to_numpy() - day).max() <= 3)


def _within_days(times: pd.DatetimeIndex) -> str | None:
    spacing = nearest_spacing(times)
    if spacing is None or isinstance(spacing.grid, Hours) or spacing.share_filled < 0.9:
        return None
    return next((unit for unit in ("h", "min", "s") if times.equals(times.floor(unit))), None)
