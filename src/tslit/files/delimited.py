"""Split text into rows of cells."""

import csv
import re
from collections.abc import Iterator

from tslit.core.checks import within_memory
from tslit.core.dates.spellings import looks_dated
from tslit.core.errors import InputError
from tslit.files.cells import MAX_CELLS, Row, shown
from tslit.files.numerals import is_number

# Commas and spaces also occur inside numbers and dates, so the others have first claim.
_SEPARATORS = ("\t", ";", "|", ",", " ")
_SAMPLE = 1000
MAX_LINES = 4_000_000  # each takes about 300 bytes while it is read, beside its cells

_ONE_COLUMN = "\x00"  # decoded text never holds this


def split_text(text: str, separator: str | None, decimal: str | None, lines: slice) -> tuple[list[Row], str]:
    """The rows within these lines, and the separator."""
    chosen, first = text.split("\n")[lines], (lines.start or 0) + 1
    separator = separator or _find_separator(chosen, first, decimal)
    # Runs of spaces are one separator.
    cells = (len(line.split()) if separator == " " else line.count(separator) + 1 for line in chosen)
    within_memory(len(chosen), "The number of lines to read, which lines= can lower,", MAX_LINES)
    within_memory(sum(cells), "The number of cells to read, which lines= can lower,", MAX_CELLS)
    rows = list(_rows(chosen, separator, first))
    for row in rows:
        for inner in (line for cell in row.cells if "\n" in cell for line in cell.split("\n")[1:]):
            if _is_datum(inner.split(separator)[0].strip('" ')):
                raise InputError(
                    f"Line {row.line} opens a quotation that swallows the data below it. Close or remove it."
                )
    return rows, separator


def _rows(lines: list[str], separator: str, first: int) -> Iterator[Row]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    # A quotation mark in a comment opens nothing.
    ended = (line.replace('"', "") + "\n" if line.startswith("# ") else line + "\n" for line in lines)
    reader, line = csv.reader(ended, delimiter=separator, skipinitialspace=True), first
    try:
        for cells in reader:
            if len(cells) == 1 and not lines[line - first].strip():
                cells = []
            yield Row(line, [cell.strip() for cell in cells])
            line = first + reader.line_num
    except csv.Error:
        raise InputError(
            f"Line {line} starts a cell too long for a table. Check its quotation marks."
        ) from None


def _is_datum(cell: str) -> bool:
    return is_number(cell) or looks_dated(cell)


def _find_separator(lines: list[str], first: int, decimal: str | None) -> str:
    sample = [line for line in lines[: 10 * _SAMPLE] if line.strip()][:_SAMPLE]
    scores = {
        each: sum(len(row.cells) > 1 and any(map(_is_datum, row.cells)) for row in _rows(sample, each, first))
        for each in _SEPARATORS
    }
    whole = [line for line in sample if is_number(line.strip('" '))]
    if not any(scores.values()):
        return _ONE_COLUMN
    enough = max(*scores.values(), len(whole)) / 2
    best = next((each for each in _SEPARATORS if scores[each] > enough), _ONE_COLUMN)
    if best in ", " and len(whole) >= 0.9 * scores[best] and _is_one_column(sample, whole, best, decimal):
        return _ONE_COLUMN
    if best in ", " and len(whole) >= scores[best] and not _has_two_names(sample, whole, best):
        raise InputError(
            f"Line {lines.index(whole[0]) + first} has {shown(whole[0])}, which may be one number or several. "
            f"Pass decimal=',' or decimal='.' if it is one, and separator={best!r} if not."
        )
    return best


def _has_two_names(sample: list[str], whole: list[str], separator: str) -> bool:
    """Whether lines such as 2020,15 are two columns: they are under two names, or begin with successive years."""
    above = sample[: sample.index(whole[0])]
    years = [int(match[0]) for line in whole if (match := re.match(r"[12]\d{3}(?=,)", line))]
    successive = len(set(years)) == len(whole) > 2 and max(years) - min(years) < 1.5 * len(years)
    return successive or (bool(above) and above[-1].strip().count(separator) == whole[0].count(separator) > 0)


def _is_one_column(sample: list[str], whole: list[str], separator: str, decimal: str | None) -> bool:
    """Whether lines such as 1,5 are each one number."""
    if decimal == "," == separator:
        return True
    if _has_two_names(sample, whole, separator):
        return False
    above = sample[: sample.index(whole[0])]
    ragged = len({line.strip().count(separator) for line in whole}) > 1
    return ragged or decimal is not None or (bool(above) and separator not in above[-1].strip())
