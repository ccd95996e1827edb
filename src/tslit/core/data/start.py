"""The values that come before a series, from which a recursion starts."""

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.data.columns import coefficients
from tslit.core.dates.calendar import Calendar, read_calendar
from tslit.core.dates.comparison import comparable, step_length
from tslit.core.dates.labels import DATES, describe, parse_dates, place
from tslit.core.errors import InputError


def starting_values(start: Data, calendar: Calendar, first: int, what: str) -> Floats:
    """The values before step ``first``, earliest first. If they and the series have dates, those must adjoin."""
    values, later = coefficients(start, "start"), calendar.index[first:]
    labels = parse_dates(start.index) if isinstance(start, pd.Series | pd.DataFrame) else None
    if not isinstance(labels, DATES) or not isinstance(later, DATES) or labels.empty:
        return values
    order = labels.argsort()
    before, after = comparable(labels[order], later, step_length(later), "start", what, True) or (
        labels,
        later,
    )
    adjoin = before.is_unique and before.append(after).is_monotonic_increasing and before[-1] != after[0]
    if adjoin and calendar.regular:
        joined = read_calendar(before.append(after), len(before) + len(after), what, quiet=True)
        adjoin = joined.regular and joined.slots is None
    if not adjoin:
        raise InputError(
            f"start is dated {describe(labels)}, but must hold the values just before {place(later, 0)}, where "
            f"{what} begins. Select those, or pass bare values."
        )
    return np.asarray(values[order])
