"""The steps from a path to a table of numbers in the order of their dates."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats
from tslit.core.dates.labels import place
from tslit.core.errors import InputError
from tslit.files import numerals, roles
from tslit.files.cells import Column
from tslit.files.dates import read_dates
from tslit.files.decoding import decode, load
from tslit.files.delimited import split_text
from tslit.files.layout import find_table
from tslit.files.options import Options, several
from tslit.files.workbook import read_sheet

# Given all the columns and those that hold values, the ones to read.
Chooser = Callable[[list[Column], list[Column]], list[Column]]


def read_table(path: object, choose: Chooser, options: Options) -> pd.DataFrame:
    try:
        return _read(path, choose, options)
    except InputError as error:
        if not isinstance(path, str | os.PathLike):
            raise
        raise InputError(f"{Path(os.fsdecode(path)).name[:100]}: {error}") from None


def _read(path: object, choose: Chooser, options: Options) -> pd.DataFrame:
    columns, separator = _columns(load(path), options)
    dates = _date_columns(columns, options)
    candidates = roles.value_columns(columns, dates, options.missing_words)
    if not candidates:
        raise InputError("There are no values beside the dates. If these are the values, pass date=False.")
    index = _index(columns, dates, candidates, options)
    chosen = choose(columns, candidates)
    values = np.column_stack([_values(each, candidates, separator, options) for each in chosen])
    if np.isnan(values).all():
        raise InputError(f"Every value of {roles.names(chosen)} is missing. Check the column and missing=.")
    table = pd.DataFrame(values, index, [each.name for each in chosen])
    return _without_duplicates(table, columns[0].lines, options.duplicates).sort_index()


def _columns(data: bytes, options: Options) -> tuple[list[Column], str | None]:
    if data.startswith(b"PK\x03\x04"):
        rows, separator = read_sheet(data, options.sheet)[options.line_range], None
    else:
        text = decode(data, options.encoding)
        if text.lstrip()[:2].lower() in ("<!", "<?", "<h", "<t", '{"', "{\n", "[{", "[\n"):
            raise InputError("The file holds HTML, XML or JSON, not a table. Download it again as CSV.")
        rows, separator = split_text(text, options.separator, options.decimal, options.line_range)
    return find_table(rows, separator, options.missing_words, options.empty_rows), separator


def _date_columns(columns: list[Column], options: Options) -> list[Column]:
    if options.date is False:
        return []
    if options.date is not None:
        return [roles.pick(columns, name, "date") for name in several(options.date)]
    return roles.date_columns(columns, options.missing_words) or columns[: bool(options.date_format)]


def _index(
    columns: list[Column], dates: list[Column], candidates: list[Column], options: Options
) -> pd.Index:
    if dates:
        return read_dates(roles.joined(dates), options.day_first, options.date_format).rename("date")
    # Labels that were not understood may be dates, and the newest may come first.
    for column in [] if options.date is False else columns:
        known = any(column is each for each in candidates) or roles.is_row_numbers(column, columns)
        if not known and len(set(column.cells)) > 1:
            raise InputError(
                f"{column.at(0)}, and no column has dates that tslit knows. Pass date= and date_format=, "
                "or date=False to take the rows in the order given."
            )
    return pd.RangeIndex(len(columns[0].cells))


def _values(column: Column, neighbours: list[Column], separator: str | None, options: Options) -> Floats:
    found = numerals.read_numerals(column, options.missing_words)
    mark = options.decimal or numerals.own_mark(column, found)
    if mark is None:
        shown = set().union(*map(numerals.marks_shown, neighbours[:20]))
        mark = shown.pop() if len(shown) == 1 else numerals.customary_mark(column, found, separator)
    return numerals.values(column, found, mark, options.missing_words)


def _without_duplicates(table: pd.DataFrame, lines: list[int], how: str | None) -> pd.DataFrame:
    index = table.index
    if index.is_unique:
        return table
    if how is None:
        later = int(index.duplicated().argmax())
        earlier = int(np.argmax(index == index[later]))
        raise InputError(
            f"Lines {lines[earlier]} and {lines[later]} have the same date, {place(index, later)}. Pass "
            "duplicates='first', 'last', 'mean' or 'sum'. If another column holds part of the date, list them "
            "all in date=; if the file stacks several series, read it with pandas.read_csv."
        )
    if how in ("first", "last"):
        return table[~index.duplicated("first" if how == "first" else "last")]
    groups = table.groupby(level=0)
    return groups.mean() if how == "mean" else groups.sum(min_count=1)
