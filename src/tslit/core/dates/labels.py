"""Read row labels as dates, and name them in messages."""

import re

import numpy as np
import pandas as pd

from tslit.core.arrays import Integers
from tslit.core.dates.text import readings, with_offsets
from tslit.core.errors import InputError, listing

DATES = (pd.PeriodIndex, pd.DatetimeIndex, pd.TimedeltaIndex)


def parse_dates(labels: pd.Index, near: pd.Index | None = None) -> pd.Index:
    """Read date objects, and text that can only be a date, as dates. Leave other labels as they are.

    ``near`` holds dates that are expected, which may settle whether the day or the month comes first.
    """
    if isinstance(labels, pd.PeriodIndex) and isinstance(labels.freq, pd.offsets.BusinessDay):
        return business_days(labels.asi8).rename(labels.name)
    if isinstance(labels, DATES) or labels.dtype.kind in "iuf" or len(labels) == 0:
        return labels
    if isinstance(labels, pd.CategoricalIndex):
        return parse_dates(pd.Index(labels.tolist(), name=labels.name, tupleize_cols=False), near)
    try:
        return _as_dates(labels, near)
    except (ValueError, TypeError) as error:
        raise InputError(
            f"The index starts with the date {labels[0]} but cannot be read as dates of one kind and zone "
            f"({str(error).splitlines()[0]}). Convert it with pandas.to_datetime."
        ) from None


def business_days(ordinals: Integers) -> pd.Index:
    """The dates of business-day periods, which pandas has deprecated and warns of at every use."""
    missing = ordinals == np.iinfo(np.int64).min
    days = np.busday_offset(np.datetime64("1970-01-01"), np.where(missing, 0, ordinals))
    return pd.DatetimeIndex(days.astype("datetime64[us]")).where(~missing)


def _as_dates(labels: pd.Index, near: pd.Index | None) -> pd.Index:
    first = labels[0] if pd.notna(labels[0]) is not False else next(iter(labels.dropna()), None)
    if isinstance(first, pd.Period):
        if isinstance(first.freq, pd.offsets.BusinessDay):
            return business_days(np.array([each.ordinal for each in labels])).rename(labels.name)
        return pd.PeriodIndex(labels) if all(isinstance(x, pd.Period) for x in labels.dropna()) else labels
    kind = labels.inferred_type
    if kind in ("date", "datetime", "datetime64"):
        zones = {str(getattr(each, "tzinfo", None)) for each in labels}
        if len(zones) > 1 and "None" not in zones:
            return with_offsets(list(labels)).rename(labels.name)
        return pd.DatetimeIndex(labels)
    if kind in ("timedelta", "timedelta64"):
        return pd.TimedeltaIndex(labels)
    if kind == "integer" and not labels.hasnans:
        return labels.infer_objects()
    if kind != "string":
        return labels
    text = str(first)
    if re.fullmatch(r"\d{4}(-?Q[1-4]|-\d\d)?", text):
        return pd.PeriodIndex(labels, freq="Q" if "Q" in text else "M" if "-" in text else "Y")
    has_offset = re.search(r":.*[-+]\d\d(:?\d\d)?$", text)
    if re.match(r"\d{4}-\d\d-\d\d", text):
        if has_offset and len({str(each)[-6:] for each in labels}) > 1 and (found := readings(labels)):
            return found[0]
        return pd.DatetimeIndex(pd.to_datetime(labels, format="ISO8601"))
    found = readings(labels)
    if len(found) > 1 and isinstance(near, pd.DatetimeIndex):
        counts = [int(each.isin(near).sum()) for each in found]
        found = [each for each, count in zip(found, counts, strict=True) if count == max(counts)]
    return found[0] if len(found) == 1 else labels


def require_distinct(labels: pd.Index, what: str) -> None:
    """Refuse dates that are missing or that occur twice."""
    if labels.hasnans:
        raise InputError(
            f"{what} has no date at position {labels.isna().argmax()}. Date that row or drop it."
        )
    if not labels.is_unique:
        repeated = labels[labels.duplicated()].unique()
        raise InputError(
            f"{what} has duplicate dates: {describe(repeated)}. Keep one row for each, or average them."
        )


def place(labels: pd.Index | None, row: int) -> str:
    """Where a row is, as the user would say it."""
    if labels is None:
        return f"position {row}"
    label = labels[row]
    if isinstance(label, pd.Timestamp) and label.time() == label.time().min:
        return str(label.date())
    return str(label) if isinstance(label, pd.Period | pd.Timestamp) else f"index {label}"


def describe(labels: pd.Index) -> str:
    """The first few labels, for a message."""
    return listing([place(labels, i) for i in range(min(5, len(labels)))], len(labels))


def is_row_numbers(labels: pd.Index) -> bool:
    """Whether these are the labels 0, 1, ... that pandas gives to rows that have none."""
    return isinstance(labels, pd.RangeIndex) and labels.start == 0 and labels.step == 1
