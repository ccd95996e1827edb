"""Find the table among titles and notes, without ever taking a row of data for a note."""

import re
from collections import Counter
from collections.abc import Callable, Collection

from tslit.core.dates.spellings import looks_dated, spelling
from tslit.core.errors import InputError
from tslit.files.cells import Column, Row, shown
from tslit.files.numerals import is_number, looks_numeric
from tslit.files.roles import role

_SAMPLE = 1000
_NOTE = re.compile(r"#|.*:$|(grand )?(total|sum|summe|gesamt|mean|average|count|rows|source|note)s?\b", re.I)
_SPOILT = re.compile(
    r"#[A-Z/0]+[!?]?|#+|[-+]?(?i:inf|infinity)|([^\s:]+ )?\d+[.,]\d+( \S+)?"
)  # as #DIV/0! or "c. 1.5"
_UNITS = re.compile(r"[(\[].*[)\]]|[%$£€]|[A-Z]{3}|in .*")
_CHOOSE = "Correct it, or pass lines=(first, last) to say where the table is, header included."


def find_table(
    rows: list[Row], separator: str | None, missing: Collection[str], empty_rows: str | None
) -> list[Column]:
    """The columns of the data, under their names."""
    filled = [row for row in rows if row.cells and not _is_comment(row)]
    key = _key(filled)
    if key is None:
        start, stop = _extent_of_numbers(filled, missing)
    else:
        filled = [row for row in filled if row.width]
        start, stop = _extent_of_dates(filled, key)
    body = filled[start:stop]
    used = sorted({j for row in body for j, cell in enumerate(row.cells) if cell})
    header = _header([row for row in rows if row.line < body[0].line and row.width], used, key, separator)
    if header:
        body = [row for row in body if row.cells != header.cells]  # repeated where two downloads were joined
        used = sorted({*used, *(j for j, cell in enumerate(header.cells) if cell)})
    _require_one_width(body, header, separator)
    if key is None:
        body = _with_empty_rows(body, rows, empty_rows)
    else:
        _require_only_notes([*filled[:start][-1:], *filled[stop:]], header, used, key)
    lines = [row.line for row in body]
    names = [" ".join(header.cell(j).lstrip("# " if j == 0 else "").split()) if header else "" for j in used]
    return [Column(names[i] or i, [row.cell(j) for row in body], lines) for i, j in enumerate(used)]


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and not re.fullmatch(r"#[A-Z/0]+[!?]?|#+", row.cells[0])  # not #N/A


def _key(rows: list[Row]) -> int | None:
    """The column that tells rows of data from notes: the first that mostly holds dates."""
    numeric = [row for row in rows[: 10 * _SAMPLE] if any(map(looks_numeric, row.cells))][:_SAMPLE]
    if not numeric:
        raise InputError("There are no numbers in the file. Check that it is the right one, and separator=.")
    wide = [row for row in numeric if sum(map(bool, row.cells)) > 1]
    counts = Counter(j for row in wide for j, cell in enumerate(row.cells[:50]) if looks_dated(cell))
    dated = [j for j in sorted(counts) if counts[j] > len(wide) / 2 and counts[j] > len(numeric) / 10]
    # Values can look like years, so a column that can only be dates comes first.
    sure = [j for j in dated if sum(is_number(row.cell(j)) for row in wide) < counts[j] / 2]
    if sure:
        return sure[0]
    return dated[0] if dated and not any(looks_numeric(cell) for cell in wide[-1].cells[: dated[0]]) else None


def _extent(rows: list[Row], is_core: Callable[[Row], bool], joins: Callable[[Row], bool]) -> tuple[int, int]:
    """From the first sure row of data to the last, and on over the adjacent rows that may belong."""
    start = next((i for i, row in enumerate(rows) if is_core(row)), None)
    if start is None:
        raise InputError("There are no numbers beside the dates. Check the file, and separator=.")
    stop = next(i for i in range(len(rows), 0, -1) if is_core(rows[i - 1]))
    while start and joins(rows[start - 1]):
        start -= 1
    while stop < len(rows) and joins(rows[stop]):
        stop += 1
    return start, stop


def _extent_of_dates(rows: list[Row], key: int) -> tuple[int, int]:
    def is_core(row: Row) -> bool:
        return looks_dated(row.cell(key)) and any(is_number(c) for j, c in enumerate(row.cells) if j != key)

    start, stop = _extent(rows, is_core, lambda row: False)
    shapes = {_shape(row.cell(key)) for row in rows[start:stop][:_SAMPLE]}
    # A date alone may be a title, unless it is written like the others.
    return _extent(
        rows,
        is_core,
        lambda row: looks_dated(row.cell(key)) and (row.width > key + 1 or _shape(row.cell(key)) in shapes),
    )


def _shape(text: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", text))


def _extent_of_numbers(rows: list[Row], missing: Collection[str]) -> tuple[int, int]:
    def is_core(row: Row) -> bool:
        return any(map(is_number, row.cells)) and not _NOTE.match(row.cells[0])

    def joins(row: Row) -> bool:
        spoilt = row.width > 0 and all(
            _SPOILT.fullmatch(cell) or (looks_numeric(cell) and " " not in cell) for cell in row.cells if cell
        )
        return spoilt or (
            (row.width > 0 or len(row.cells) == 1) and all(c.lower() in missing for c in row.cells)
        )

    start, stop = _extent(rows, is_core, joins)
    if rows[start].width > 1 and all(
        looks_numeric(cell) and not is_number(cell) for cell in rows[start].cells
    ):
        start += 1  # names such as 2y and 10y
    elif (
        start + 1 < stop
        and rows[start].width > 1
        and (role(rows[start].cells[0]) or rows[start].cells[:2] == ["", "0"])
    ):
        start += 1  # a header whose other names are numbers
    # One word straight below the numbers is more likely a spoilt value than a note.
    if stop < len(rows) and rows[stop].line == rows[stop - 1].line + 1:
        stop += len(rows[stop].cells) == len(rows[stop - 1].cells) and all(map(str.isalnum, rows[stop].cells))
    return start, stop


def _header(above: list[Row], used: list[int], key: int | None, separator: str | None) -> Row | None:
    """The row of names. A row of units or tickers may lie between it and the data."""
    values = [j for j in used if j != key]
    if len(used) == 1:
        return _lone_name(above, used[0])
    near = [row for row in above[-12:] if row.width > 1][::-1]
    near = [
        row for row in near if not (row.width == 2 and looks_dated(row.cells[1]))
    ] or near  # Updated,2024-01-05
    if (
        near
        and separator not in (",", None)
        and len(near[0].cells) == used[-1]
        and not role(near[0].cells[0])
    ):
        return Row(near[0].line, ["", *near[0].cells]) if key == 0 else None  # R leaves row labels unnamed
    full = [row for row in near if all(row.cell(j) for j in (values if key is not None else values[1:]))]
    dated = [row for row in near if any(role(cell.lstrip("# ")) for cell in row.cells[: (key or 0) + 1])]
    named = [row for row in dated if any(row.cell(j) for j in values)]
    if separator == " ":  # here a title falls apart into cells too
        near = full = [row for row in full if len(row.cells) == len(used)]
    labelled = [row for row in full if not re.fullmatch(r"|units?|ticker|[(\[].*", row.cell(used[0]), re.I)]
    plain = [row for row in (*named, *labelled, *full, *near) if not row.cell(used[0]).endswith(":")]
    return plain[0] if plain else None


def _lone_name(above: list[Row], j: int) -> Row | None:
    """The name of a bare column. Under a name, another word may be the first value, spoilt."""
    if not above or above[-1].width != j + 1 or above[-1].cells[0].startswith("# "):
        return None
    last, word = above[-1], above[-1].cell(j)
    if (
        len(above) == 1
        or above[-2].line != last.line - 1
        or above[-2].width != j + 1
        or _is_comment(above[-2])
    ):
        return last
    if _UNITS.fullmatch(word):
        return above[-2]
    if len(above[-2].cell(j).split()) > 2 or above[-2].cell(j).startswith(("sep=", "```")):  # not a name
        return last
    raise InputError(
        f"Line {last.line} has {shown(word)}, which may be the column's name or its first value. "
        f"Pass lines=({last.line}, None) if it is the name, or missing={word[:50]!r} if it marks a missing value."
    )


def _require_one_width(body: list[Row], header: Row | None, separator: str | None) -> None:
    """A separator inside a number, or a gap between spaces, would move values into the wrong column."""
    if separator is None:
        return
    usual = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    most = len(header.cells) if header else usual
    for row in body:
        spills = row.width > most or (separator == "," and len(row.cells) > max(most, usual))
        if (spills and row.width > (header or row).width - 1) or (separator == " " and row.width < most):
            raise InputError(
                f"Line {row.line} has {len(row.cells)} cells, but the table has {most} columns. Quote any number "
                "that holds the separator, or pass separator=, or lines=(first, last) to say where the table is."
            )


def _require_only_notes(outside: list[Row], header: Row | None, used: list[int], key: int) -> None:
    """The first or last row of data must not pass for a note because its date is spoilt."""
    for row in outside:
        label, numbers = row.cell(key), [row.cell(j) for j in used if j != key and is_number(row.cell(j))]
        if (
            header
            and row.line == header.line
            and (role(label) or (not label and all(map(str.isdigit, numbers))))
        ):
            continue
        if header and row.line == header.line and len(numbers) < len(used) - 1 and not looks_numeric(label):
            continue
        garbled = re.match(r"\d[\d/.-]*$|\d+[-/.QM]+\d[^a-z]*$", label) and not spelling(label)
        prose = re.match(r"[^\W\d]+ [^\W\d]+ ", label)
        if (numbers or garbled) and not prose and not _NOTE.match(next(filter(None, row.cells))):
            raise InputError(
                f"Line {row.line} looks like data, but has {shown(label)} for its date. {_CHOOSE}"
            )


def _with_empty_rows(body: list[Row], rows: list[Row], empty_rows: str | None) -> list[Row]:
    """Without dates, only its place says when a value was observed, so an empty row matters."""
    empty = [row for row in rows if body[0].line < row.line < body[-1].line and not row.cells]
    double_spaced = len(body) > 2 and {row.line + 1 for row in body[:-1]} == {row.line for row in empty}
    if empty and empty_rows is None and not double_spaced:
        raise InputError(
            f"Line {empty[0].line} is empty, and there are no dates to show whether a value is missing there. "
            "Pass empty_rows='missing' or empty_rows='skip'."
        )
    return sorted(body + empty, key=lambda row: row.line) if empty_rows == "missing" else body
