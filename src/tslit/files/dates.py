"""Read a whole column of dates, which settles what one date alone cannot."""

import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from tslit.core.dates.frequency import best_index
from tslit.core.dates.spellings import PERIODS, Spelling, financial_years, local_times, spelling
from tslit.core.dates.text import more_regular
from tslit.core.errors import InputError
from tslit.files.cells import Column

_EITHER_WAY = ("either", "dotted")


def read_dates(column: Column, day_first: bool | None, date_format: str | None) -> pd.Index:
    """A label for each row, in the order of the file."""
    found = _formatted(column, date_format) if date_format else _spelled(column)
    _require_one_kind(column, found)
    if not any(each.kind in _EITHER_WAY for each in found):
        return _index(column, found)
    swapped = [
        each._replace(month=each.day, day=each.month) if each.kind in _EITHER_WAY else each for each in found
    ]
    if day_first is None:
        day_first = _is_day_first(column, found, swapped)
    return _index(column, found if day_first else swapped)


def _spelled(column: Column) -> list[Spelling]:
    found = []
    for row, text in enumerate(column.cells):
        if (each := spelling(text)) is None:
            short = re.fullmatch(r"\d\d?([-/.])\d\d?\1\d\d|.*[^\W\d]{3}[- ]?\d\d", text)
            why = "a date whose year has only two digits" if short else "which is not a date that tslit knows"
            raise InputError(
                f"{column.at(row)}, {why}. Correct it, or pass date_format= as for strptime, such as "
                "'%d/%m/%y' or '%b-%y', or 'excel' for its day numbers. If the dates are elsewhere pass date=, "
                "or date=False if there are none."
            )
        found.append(each)
    if financial_years(found):
        raise InputError(
            f"{column.at(0)}, which looks like a financial year. Write one year for each row; "
            "or, if these are months, pass date_format='%Y-%m'."
        )
    return found


def _formatted(column: Column, date_format: str) -> list[Spelling]:
    kind = (
        "day"
        if re.search("%[djcxaAuw]|excel", date_format)
        else "month"
        if re.search("%[mbB]", date_format)
        else "year"
    )
    found: list[Spelling] = []
    for row, text in enumerate(column.cells):
        try:
            date = _serial(text) if date_format == "excel" else datetime.strptime(text, date_format)
        except (ValueError, OverflowError, re.error):
            raise InputError(f"{column.at(row)}, which does not fit date_format={date_format!r}.") from None
        if "%y" in date_format and found and abs(date.year - found[-1].year) > 90:
            raise InputError(
                f"{column.at(row)}, but %y reaches only from 1969 to 2068. Write the years in full."
            )
        time = ((date.hour * 60 + date.minute) * 60 + date.second) * 1_000_000 + date.microsecond
        offset = date.utcoffset()
        zone = None if offset is None else int(offset.total_seconds()) // 60
        found.append(Spelling(kind, date.year, date.month, date.day, time, zone))
    return found


def _serial(text: str) -> datetime:
    """Excel counts days, among them a 29 February 1900 that never was."""
    days = float(text.replace(",", "."))
    return datetime(1899, 12, 30) + timedelta(seconds=round(86_400 * (days + (days < 60))))


def _require_one_kind(column: Column, found: list[Spelling]) -> None:
    kinds = [(PERIODS.get(each.kind), each.zone is None) for each in found]
    if len(set(kinds)) > 1:
        row = next(row for row, kind in enumerate(kinds) if kind != kinds[0])
        raise InputError(
            f"{column.at(row)}, which is another kind of date than {column.cells[0]!r} on line {column.lines[0]}. "
            "Write them alike, or choose rows with lines=(first, last)."
        )


def _is_day_first(column: Column, as_day: list[Spelling], as_month: list[Spelling]) -> bool:
    not_day, not_month = (
        [row for row, each in enumerate(way) if each.month > 12] for way in (as_day, as_month)
    )
    if not_day and not_month:
        many, few = sorted((not_day, not_month), key=len, reverse=True)
        raise InputError(
            f"{column.at(few[0])} and line {column.lines[many[0]]} has {column.cells[many[0]]!r}, "
            "so neither the day nor the month can always come first. Correct one of them."
        )
    if not_day or not_month:
        return not not_day
    one, other = _index(column, as_day), _index(column, as_month)
    if (choice := more_regular(one, other)) is not None:
        return choice == 0
    # No country writes the month first with dots.
    if one.equals(other) or all(each.kind != "either" for each in as_day):
        return True
    row = next(row for row, each in enumerate(as_day) if each != as_month[row])
    raise InputError(
        f"{column.at(row)}, and no other date shows whether the day or the month comes first. "
        "Pass day_first=True or day_first=False."
    )


def _index(column: Column, found: list[Spelling]) -> pd.Index:
    local, impossible = local_times(found)
    if impossible.any():
        raise InputError(
            f"{column.at(int(impossible.argmax()))}, and there is no such date. "
            "Correct it, or check day_first= and date_format=."
        )
    if frequency := PERIODS.get(found[0].kind):
        # Every third month is a quarter, as it would be if the days were written too.
        index = best_index(local, local)
        coarser = (
            frequency == "M" and index.dtype in (pd.PeriodDtype("Q"), pd.PeriodDtype("Y")) and len(index) > 2
        )
        return index if coarser else local.to_period(frequency)
    if found[0].zone is None:
        return best_index(local, local)
    zones = np.array([each.zone for each in found]).astype("timedelta64[m]")
    return best_index(local, pd.DatetimeIndex(local.to_numpy() - zones).tz_localize("UTC"))
