"""Decide which columns hold the dates, and which the values."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise, takewhile

from tslit.core.dates.spellings import CLOCK, MONTHS, looks_dated, spelling
from tslit.core.errors import InputError, listing
from tslit.files.cells import Column
from tslit.files.numerals import is_number, looks_numeric

_ROLES = {
    "year": "year|yr|yyyy|jahr|année|annee|año|ano|anno|jaar|rok|год",
    "quarter": "quarter|qtr|quartal|trimestre",
    "month": "month|mon|mo|monat|mois|mes|mês|mese|maand",
    "day": "day|tag|jour|día|dia|giorno|dag",
    "hour": "hour|hr|stunde|heure",
    "date": r"(.*[\W_])?(date|datum|fecha|дата|period|datetime|timestamp)([\W_].*)?|time|zeit|ds|week",
}
_SAMPLE = 200

Name = str | int


def role(name: Name) -> str | None:
    """The part of a date that a column's name promises, if any."""
    return next((part for part, words in _ROLES.items() if re.fullmatch(words, str(name), re.I)), None)


def pick(columns: list[Column], name: object, argument: str) -> Column:
    """A column by its name, in any case if that is enough, or by its position in the file."""
    if isinstance(name, int) and not isinstance(name, bool) and 0 <= name < len(columns):
        return columns[name]
    found = [each for each in columns if each.name == str(name)]
    found = found or [
        each for each in columns if str(each.name).lower() == " ".join(str(name).lower().split())
    ]
    if len(found) > 1:
        raise InputError(f"Several columns are called {name!r}. Pass {argument}= a position, counted from 0.")
    if not found:
        raise InputError(f"There is no column {name!r}. Pass as {argument}= one of {names(columns)}.")
    return found[0]


def names(columns: Sequence[Column]) -> str:
    return listing([repr(each.name) for each in columns], most=20)


def date_columns(columns: list[Column], missing: Collection[str]) -> list[Column]:
    """The column of dates, or the columns of their parts from the largest down. Empty if there are none."""
    if len(columns) == 1:
        return []
    written = [
        each for each in columns if _mostly(each, lambda c: looks_dated(c) and not is_number(c), missing)
    ]
    written = written or [each for each in columns if role(each.name) == "date" and not _is_clock(each)]
    varying = [each for each in written if len(set(each.cells)) > 1] or written
    if len(varying) > 1:
        raise InputError(
            f"Line {columns[0].lines[0]} has dates in the columns {names(varying)}. Choose with date=."
        )
    parts = _named_parts(columns)
    if len(parts) > 1 and not (varying and spelling(varying[0].cells[0])):
        return parts
    if varying and not (parts and len(varying[0].cells[0]) < 4):
        return [varying[0], *[each for each in columns if _is_clock(each)][:1]]
    return _unnamed_parts(columns, parts)


def _mostly(column: Column, test: Callable[[str], object], missing: Collection[str] = ("",)) -> bool:
    cells = [cell for cell in column.cells[:_SAMPLE] if cell.lower() not in missing]
    return sum(bool(test(cell)) for cell in cells) > len(cells) / 2


def _is_clock(column: Column) -> bool:
    return _mostly(column, CLOCK.match)


def _named_parts(columns: list[Column]) -> list[Column]:
    by_role = {role(each.name): each for each in reversed(columns)}
    if "year" not in by_role:
        return []
    order = ["month", "day", "hour"] if "month" in by_role else ["quarter"]
    return [by_role["year"], *(by_role[part] for part in takewhile(by_role.__contains__, order))]


def _unnamed_parts(columns: list[Column], named: list[Column]) -> list[Column]:
    """Dates such as 2020 and 202003 are also numbers, so they must be named as dates or run like them."""
    rest = [
        each for each in columns if not is_row_numbers(each, columns) and any(map(looks_numeric, each.cells))
    ]
    first = named[0] if named else next((each for each in rest if role(each.name)), rest[0] if rest else None)
    if first is None or not (role(first.name) or (len(rest) > 1 and _runs_like_dates(first))):
        return []
    repeats = len(set(first.cells)) < 0.7 * len(first.cells)
    position = next(j for j, each in enumerate(columns) if each is first)
    for other in [*columns[position + 1 :][:1], *columns[:position][-1:]]:
        # A bare 1 to 4 could be quarters or months, and a named column could be anything.
        counts = isinstance(other.name, int) and repeats and {"5", "05", "12"} & set(other.cells)
        if len(first.cells[0]) == 4 and _mostly(other, _month if counts else _is_worded_part):
            return [first, other]
    return [first]


def _runs_like_dates(column: Column) -> bool:
    found = [each for each in map(spelling, column.cells) if each and each.month <= 12]
    if len(found) < 0.9 * len(column.cells) or len(found) < 2:
        return False
    ticks = [(each.year * 12 + each.month) * 31 + each.day for each in found]
    steps = [later - earlier for earlier, later in pairwise(ticks)]
    distinct = sorted(set(ticks))
    gaps = [later - earlier for earlier, later in pairwise(distinct)]
    ordered = min(steps) >= 0 or max(steps) <= 0
    near = sum(gap <= 372 for gap in gaps) >= 0.8 * len(gaps)  # a year has 372 ticks
    if isinstance(column.name, str) and not (ordered and all(1600 <= each.year <= 2200 for each in found)):
        return False  # under a name that is not a date's, the evidence must be stronger
    even = len(gaps) > 2 and len(set(gaps)) == 1
    return (ordered and (near or even)) or (near and len(distinct) == len(ticks))


def _month(text: str) -> int | None:
    if match := re.fullmatch(r"M?(0?[1-9]|1[0-2])", text):
        return int(match[1])
    return MONTHS.get(text.lower().rstrip("."))


def _is_worded_part(text: str) -> bool:
    return not text.isdigit() and bool(_month(text) or re.fullmatch(r"Q0?[1-4]", text))


def _are_quarters(column: Column) -> bool:
    cycles = len(column.cells) > 4 and set(column.cells) == set("1234") and role(column.name) != "month"
    return cycles or role(column.name) == "quarter" or column.cells[0].startswith("Q")


def joined(parts: list[Column]) -> Column:
    """The parts of each date, written as one."""
    if len(parts) == 1:
        return parts[0]
    rows = zip(*(each.cells for each in parts), strict=True)
    if _is_clock(parts[1]):
        cells = [" ".join(row) for row in rows]
    elif _are_quarters(parts[1]):
        cells = [f"{year}Q{quarter.removeprefix('Q')}" for year, quarter, *_ in rows]
    else:
        cells = [
            "-".join([year, str(_month(month) or month), *rest[:1]])
            + "".join(f" {hour}" if ":" in hour else f" {hour}:00" for hour in rest[1:])
            for year, month, *rest in rows
        ]
    return Column(" and ".join(str(each.name) for each in parts), cells, parts[0].lines)


def is_row_numbers(column: Column, columns: list[Column]) -> bool:
    """The first column as pandas and R write it: 0, 1, 2 or 1, 2, 3, under no name while others have one."""
    if (
        column is not columns[0]
        or column.name != 0
        or not any(isinstance(each.name, str) for each in columns)
    ):
        return False
    first = int(column.cells[0] == "1")
    return all(cell == str(number) for number, cell in enumerate(column.cells, first))


def value_columns(columns: list[Column], dates: list[Column], missing: Collection[str]) -> list[Column]:
    """Those that hold any number, or are named and wholly missing. Labels, such as a ticker, are left out."""
    others = [each for each in columns if not any(each is part for part in dates)]
    return [
        each
        for each in others
        if not is_row_numbers(each, columns)
        and not _mostly(each, lambda cell: looks_dated(cell) and not is_number(cell), missing)
        and (any(map(looks_numeric, each.cells)) or all(cell.lower() in missing for cell in each.cells))
    ]
