"""Read a column of numbers as people write them."""

import math
import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.errors import InputError
from tslit.files.cells import Column, Stored

# Not a dash, which accountants write for zero and statisticians for missing.
MISSING = frozenset(
    ["", ".", "..", "...", ":", "na", "n/a", "n.a.", "nan", "<na>", "null", "none", "#n/a", "#na"]
)

_UNIT = r"[A-Z]{0,2}[$£¥₠-₿]|%|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč"
_NUMERAL = re.compile(
    rf"(?P<sign>[-+]?)\s*(?P<before>{_UNIT})?\s*(?P<inner>[-+(]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<power>[eE][-+]?[0-9]+)?"
    rf"\s*(?P<after>{_UNIT})?(?P<end>[-)]?)"
)
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_TYPOGRAPHY |= {0xFF00 + code: 0x20 + code for code in range(1, 0x1A)}  # full-width digits and signs
_NUMBER_LIKE = re.compile(rf"[\W_]*(?:{_UNIT})?[\W_]*\d")


def _grammar(point: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    return re.compile(rf"(?:\d*|{thousands}{lakhs})(?:[{point}]\d*)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class Numeral(NamedTuple):
    """What a cell means if the decimal mark is a point, and if it is a comma. None where it cannot be."""

    point: float | None
    comma: float | None
    unit: str = ""


def numeral(text: str) -> Numeral | None:
    if isinstance(text, Stored):
        value = float(text.rstrip("%"))
        return Numeral(value, value, "%" if text.endswith("%") else "")
    if (plain := _PLAIN.fullmatch(text)) and text[-4:-3] != ".":  # the usual case, without the slow one below
        return Numeral(float(text), None if plain[1] else float(text))
    match = _NUMERAL.fullmatch(text.translate(_TYPOGRAPHY).replace("(", "", text.startswith("(")))
    if match is None or (match["before"] and match["after"]):
        return None
    signs = ("(" if text.startswith("(") else "") + match["sign"] + match["inner"] + match["end"]
    if signs not in ("", "+", "-", "()"):
        return None
    sign, digits, power = "-" if signs in ("-", "()") else "", match["digits"], match["power"] or ""
    point, comma = (
        float(sign + re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + power)
        if grammar.fullmatch(digits)
        else None
        for mark, grammar in _GRAMMARS.items()
    )
    return None if point is comma is None else Numeral(point, comma, match["before"] or match["after"] or "")


def is_number(text: str) -> bool:
    return numeral(text) is not None


def looks_numeric(text: str) -> bool:
    """Whether a cell was meant as a number, even one that cannot be read, such as 1.2K."""
    return _NUMBER_LIKE.match(text) is not None


def marks_shown(column: Column) -> set[str]:
    """The decimal marks that some cell of a column can only be read with."""
    found = filter(None, map(numeral, column.cells))
    return {"." if each.comma is None else "," for each in found if each.point is None or each.comma is None}


def read_numerals(column: Column, missing: Collection[str]) -> list[Numeral | None]:
    """Each cell's readings, or None if it is missing. Any other word is refused."""
    found: list[Numeral | None] = []
    for row, text in enumerate(column.cells):
        each = None if text.lower() in missing else numeral(text)
        if each is None and text.lower() not in missing:
            raise InputError(
                f"{column.at(row)}, which is not a number. Correct it; or, if it marks a missing value, "
                f"pass missing={text[:50]!r}. If it lies outside the table, pass lines=(first, last)."
            )
        found.append(each)
    _require_one_unit(column, found)
    return found


def _require_one_unit(column: Column, found: list[Numeral | None]) -> None:
    units = {each.unit: row for row, each in reversed(list(enumerate(found))) if each and any(each[:2])}
    if "%" not in units:  # a currency is often shown on the first row only, but 0.05 beside 5% may be either
        units.pop("", None)
    if len(units) > 1:
        first, second, *_ = sorted(units.values())
        raise InputError(
            f"{column.at(second)}, but line {column.lines[first]} has {column.cells[first]!r}. "
            "Write the column in one unit, or choose rows with lines=(first, last)."
        )


def own_mark(column: Column, found: list[Numeral | None]) -> str | None:
    """The decimal mark that this column shows. None if it has cells like 1,234 and nothing to settle them."""
    points = [row for row, each in enumerate(found) if each and each.comma is None]
    commas = [row for row, each in enumerate(found) if each and each.point is None]
    if points and commas:
        many, few = sorted((points, commas), key=len, reverse=True)
        raise InputError(
            f"{column.at(few[0])}, but line {column.lines[many[0]]} has {column.cells[many[0]]!r}. "
            "Correct one of them, so that the column has one decimal mark."
        )
    if not points and not commas and any(each and each.point != each.comma for each in found):
        return None
    return "," if commas else "."


def customary_mark(column: Column, found: list[Numeral | None], separator: str | None) -> str:
    """The decimal mark of a column like 1,234 or 1.234, where custom leaves no real doubt."""
    row = next(row for row, each in enumerate(found) if each and each.point != each.comma)
    numerals = [each for each in found if each]
    # 987 beside 1,012 suggests thousands; three decimals would have been written for both.
    grouped = any(each.point == each.comma and abs(each.point or 0) >= 100 for each in numerals)
    dollars = any(each.unit in ("$", "£", "US$") for each in numerals)
    if separator == "," and (dollars or grouped == ("," in column.cells[row])):
        return "."
    readings = found[row] or Numeral(None, None)
    raise InputError(
        f"{column.at(row)}, and nothing in the file says what that means. "
        f"Pass decimal='.' if it is {readings.point:g}, or decimal=',' if it is {readings.comma:g}."
    )


def values(column: Column, found: list[Numeral | None], mark: str, missing: Collection[str]) -> Floats:
    result = [math.nan if each is None else each.point if mark == "." else each.comma for each in found]
    for row, value in enumerate(result):
        if value is None:
            raise InputError(
                f"{column.at(row)}, which is not a number with decimal={mark!r}. Correct either."
            )
        if math.isinf(value):
            raise InputError(
                f"{column.at(row)}, which is too large to hold. Correct it, or pass it in missing=."
            )
    codes = [float(word) for word in missing if _PLAIN.fullmatch(word)]  # -999 also stands for -999.00
    array = np.array(result, float)
    return np.where(np.isin(array, codes), np.nan, array)
