"""The one rule by which two inputs meet: by label if both have labels, and otherwise by position.

Labelled inputs that cannot meet are refused. Numbers that tslit invents are no labels. Those that pandas
gives by default, 0, 1, ..., may or may not be, so they count as labels only beside other row numbers.
"""

from typing import Literal, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats, Integers
from tslit.core.dates.calendar import Calendar
from tslit.core.dates.comparison import FIRST_YEAR, comparable, step_length, warn_of_totals
from tslit.core.dates.labels import DATES, describe, parse_dates, place, require_distinct
from tslit.core.errors import CalendarWarning, InputError, warn

Labelled = TypeVar("Labelled", pd.Series, pd.DataFrame)
_NUMBERED = "tslit.numbered_steps"


class Rows(NamedTuple):
    """The rows that another input must meet. ``name`` is what messages call them."""

    labels: pd.Index
    name: str
    source: Literal["given", "default", "invented"]
    length: int  # that an input must have to meet these by position
    before: int = 0  # the rows of the series that come before these
    seconds: float | None = None  # in a step, if that is known

    @classmethod
    def of(cls, labels: pd.Index | None, count: int, name: str) -> "Rows":
        """The rows of a user's input, as they stand."""
        if labels is None:
            return cls(pd.RangeIndex(count), name, "invented", count)
        labels = parse_dates(labels)
        return cls(labels, name, "default" if is_default(labels) else "given", count, 0, step_length(labels))

    @classmethod
    def past(cls, calendar: Calendar, name: str = "y") -> "Rows":
        """The steps of a series."""
        rows = cls.of(calendar.index if calendar.labelled else None, len(calendar.index), name)
        # With its holes filled, the index of a filtered table only looks like the default.
        return rows._replace(length=calendar.rows, source=rows.source if calendar.slots is None else "given")

    @classmethod
    def ahead(cls, calendar: Calendar, labels: pd.Index, name: str = "the forecast") -> "Rows":
        """Steps that continue a series."""
        past = cls.past(calendar)
        source = past.source if calendar.regular else "invented"
        if calendar.slots is not None and labels.dtype.kind in "iu" and calendar.index[0] < FIRST_YEAR:
            source = "default"  # the rows of a filtered table, which may skip more numbers
        return cls(labels, name, source, len(labels), len(calendar.index), past.seconds)


def meet(rows: Rows, labels: pd.Index | None, what: str, *, outcomes: bool = False) -> Integers | None:
    """For each of ``rows``, the row of the input with these labels, or -1. None if they meet by position.

    ``outcomes`` are values of the series itself, which unlike regressors must have its frequency.
    """
    if labels is None:
        return None
    if rows.source == "invented":
        unplaced = outcomes and not rows.before  # a forecast that follows no known series
        return None if unplaced or len(labels) == rows.length else _place_in_longer(rows, labels)
    labels = _dates_of(labels, rows.labels)
    if labels.equals(rows.labels) and (len(labels) > 1 or not isinstance(labels, DATES)):
        return np.arange(len(labels))
    if rows.source == "default" or is_default(labels):
        return _by_row_number(rows, labels, what, outcomes)
    pair = comparable(labels, rows.labels, rows.seconds, what, rows.name, outcomes)
    if pair is None:
        return None
    if isinstance(pair[0], DATES):
        require_distinct(pair[0], what)
    elif not pair[0].is_unique:
        raise InputError(
            f"{what} repeats {describe(pair[0][pair[0].duplicated()])}, so its rows cannot be matched with those "
            f"of {rows.name}. Give both the same index, or pass bare values to go by position."
        )
    found = pair[0].get_indexer(pair[1])
    if len(labels) and (found < 0).all():
        raise InputError(_disjoint(rows, labels, what))
    return found


def same_labels(labels: pd.Index, others: pd.Index, name: str, what: str) -> bool:
    """Whether two inputs of one length meet row for row."""
    if labels.equals(others):
        return True
    found = meet(Rows.of(labels, len(labels), name), others, what, outcomes=True)
    return found is None or bool((found == np.arange(len(found))).all())


def values_at(rows: Rows, labels: pd.Index | None, values: Floats, what: str) -> Floats:
    """The outcomes for the steps of a forecast. A step that has none gets NaN."""
    found = meet(rows, labels, what, outcomes=True)
    if labels is not None and found is not None:
        warn_of_totals(_dates_of(labels, rows.labels), rows.labels, what)
        return take(values, found)
    if len(values) != rows.length:
        raise InputError(
            f"{what} has {len(values)} values, and {rows.name} {rows.length}. Without labels in common they go by "
            "position, so give one for each step."
        )
    return values


def marked(points: Labelled, rows: Rows) -> Labelled:
    """Point forecasts, with a note if their numbers are invented, which the index alone cannot show."""
    if rows.source == "invented":
        points.attrs[_NUMBERED] = [int(rows.labels[0]), rows.before]
    return points


def rows_of_points(points: object, labels: pd.Index | None, count: int) -> Rows:
    """The steps of a user's point forecasts, which may be those of ``marked``."""
    rows, note = Rows.of(labels, count, "the forecast"), getattr(points, "attrs", {}).get(_NUMBERED)
    if note and rows.labels.equals(pd.RangeIndex(note[0], note[0] + count)):
        return rows._replace(source="invented", before=note[1])
    return rows


def take(values: Floats, found: Integers) -> Floats:
    """The rows that were found, with NaN for those that were not."""
    return np.asarray(np.concatenate([values, np.full((1, *values.shape[1:]), np.nan)])[found])


def is_default(labels: pd.Index) -> bool:
    """Whether the labels are 0, 1, ..., in whatever type of index."""
    return labels.dtype.kind in "iu" and labels.equals(pd.RangeIndex(len(labels)))


def _dates_of(labels: pd.Index, near: pd.Index) -> pd.Index:
    """The labels as dates if they can be. One series cut from a long table keeps its id as a level."""
    if isinstance(labels, pd.MultiIndex):
        dated = [j for j, level in enumerate(labels.levels) if isinstance(level, DATES)]
        return labels.get_level_values(dated[0]) if len(dated) == 1 else labels
    return parse_dates(labels, near)


def _place_in_longer(rows: Rows, labels: pd.Index) -> Integers | None:
    """A table of another length still shows its position if it counts from the series' first row or from these."""
    if labels.dtype.kind not in "iufO" or not labels.is_unique or isinstance(labels, pd.MultiIndex):
        return None
    found = labels.get_indexer(rows.labels)
    for first in (0, rows.before):
        expected = np.arange(first, first + rows.length)
        if first < len(labels) and (found == np.where(expected < len(labels), expected, -1)).all():
            return found if rows.before or len(labels) > rows.length else None
    return None


def _by_row_number(rows: Rows, labels: pd.Index, what: str, outcomes: bool) -> Integers | None:
    """One side is numbered by default, and the other's labels may be rows of the same table."""
    if labels.dtype.kind not in "iu" or rows.labels.dtype.kind not in "iu" or not labels.is_unique:
        return None
    found, same_length = labels.get_indexer(rows.labels), len(labels) == rows.length
    if (found < 0).all() or (same_length and is_default(labels) and (rows.before or outcomes)):
        return None
    if not same_length:
        return found
    by_label = (found >= 0).all() or (outcomes and labels.is_monotonic_increasing)
    if (found < 0).any() or (np.diff(found) < 0).any():
        warn(
            f"{what} and {rows.name} are equally long but numbered differently, and one has only pandas' default "
            f"numbers. They were matched by {'label' if by_label else 'position'}. Give both the same index, or "
            "pass bare values to go by position.",
            CalendarWarning,
        )
    return found if by_label else None


def _disjoint(rows: Rows, labels: pd.Index, what: str) -> str:
    ours, theirs = (f"{place(each, 0)} to {place(each, len(each) - 1)}" for each in (rows.labels, labels))
    noun = "dates" if isinstance(rows.labels, DATES) else "labels"
    whose = rows.name + ("'" if rows.name.endswith("s") else "'s")
    zones = [getattr(each, "tz", None) for each in (labels, rows.labels)]
    hint = (
        f" Their time zones differ: {zones[0]} and {zones[1]}." if all(zones) and zones[0] != zones[1] else ""
    )
    return (
        f"{what} has none of {whose} {noun}: it runs from {theirs}, and {rows.name} from {ours}.{hint} "
        f"Give both the same {noun}, or pass bare values to go by position."
    )
