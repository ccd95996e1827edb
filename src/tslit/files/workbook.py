"""Read a sheet of an xlsx workbook as rows of cells."""

import io
import re
import warnings
import zipfile
from datetime import date, time
from decimal import Decimal
from typing import Any

from tslit.core.errors import InputError, listing
from tslit.files.cells import MAX_CELLS, Row, Stored
from tslit.files.decoding import MAX_BYTES
from tslit.files.numerals import is_number

MAX_UNPACKED = 5 * MAX_BYTES  # a sheet's XML is several times as long as the same table in CSV


def read_sheet(data: bytes, sheet: str | None) -> list[Row]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "An xlsx file needs openpyxl: pip install 'tslit[excel]'. Or save it as CSV."
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
                raise InputError(f"The workbook unpacks to over {MAX_UNPACKED:,} bytes. Save less of it.")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which carry no data
            results, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            names = _candidates(results, sheet)
            return _choose({name: _rows(results[name], formulas[name]) for name in names})
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail anywhere in zipfile, the XML parser or openpyxl
        raise InputError(
            f"The file is an archive but not a sound xlsx workbook ({error}). Unpack it, or save it again."
        ) from None


def _candidates(book: Any, sheet: str | None) -> list[str]:
    if sheet is None:
        return [each.title for each in book.worksheets if each.sheet_state == "visible"]
    if sheet not in (names := [each.title for each in book.worksheets]):
        raise InputError(f"There is no sheet {sheet!r}. Pass as sheet= one of {listing(names, most=20)}.")
    return [sheet]


def _choose(sheets: dict[str, list[Row]]) -> list[Row]:
    filled = [
        name for name, rows in sheets.items() if sum(any(map(is_number, row.cells)) for row in rows) > 1
    ]
    if len(filled) > 1:
        raise InputError(f"Several sheets hold numbers: {listing(filled, most=20)}. Choose one with sheet=.")
    return sheets[filled[0]] if filled else next(iter(sheets.values()))


def _rows(results: Any, formulas: Any) -> list[Row]:
    for sheet in (results, formulas):
        sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    rows, count = [], 0
    for line, (cells, sources) in enumerate(zip(results.rows, formulas.values, strict=True), 1):
        if (count := count + len(cells) + 1) > MAX_CELLS:
            raise InputError(f"The sheet has over {MAX_CELLS:,} cells. Save less of it.")
        texts = [_text(cell, source) for cell, source in zip(cells, sources, strict=True)]
        rows.append(Row(line, texts if any(texts) else []))
    return rows


def _text(cell: Any, source: object) -> str:
    value = cell.value
    if value is None:  # a formula that was never calculated is not a missing value
        return "" if source is None or cell.data_type != "n" else str(source)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):  # as shown, and as a CSV would have it
        return Stored(f"{Decimal(repr(value)).scaleb(2):f}%")
    return Stored(repr(value).removesuffix(".0"))
