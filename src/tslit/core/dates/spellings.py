"""The ways in which one date is written."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

PERIODS = {"year": "Y", "quarter": "Q", "month": "M"}

# English, German, French, Spanish, Italian, Portuguese and Dutch. No word means two different months.
_MONTH_WORDS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
MONTHS = {
    name: month
    for month, words in enumerate(_MONTH_WORDS, 1)
    for word in words.split()
    for name in (word, word[:3], word[:4])
    if name != "jui"  # juin or juillet
}
# Hours east of Greenwich, for the names that stand for one zone only.
_ZONES = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "cet": 1,
    "cest": 2,
    "est": -5,
    "edt": -4,
    "pst": -8,
    "pdt": -7,
    "jst": 9,
}

_Y, _M, _D = r"(?P<y>[12]\d{3})", r"(?P<m>\d\d?)", r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_NAME, _GAP = r"(?P<name>[^\W\d_]{3,10})", r"[-/., ]*"
_FORMS = [
    (kind, re.compile(pattern, re.IGNORECASE))
    for kind, pattern in [
        ("day", rf"{_Y}[-/.年] ?{_M}[-/.月] ?{_D}[.日]?"),
        ("either", rf"{_D}[-/]{_M}[-/]{_Y}"),
        ("dotted", rf"{_D}\. ?{_M}\. ?{_Y}"),
        ("day", rf"{_Y}(?P<m>[01]\d)(?P<d>[0-3]\d)"),
        ("day", rf"{_NAME}{_GAP}{_D}[-/., ]+{_Y}"),
        ("day", rf"{_D}{_GAP}(?:de )?{_NAME}{_GAP}(?:de )?{_Y}"),
        ("day", rf"{_Y}{_GAP}{_NAME}{_GAP}{_D}"),
        ("month", rf"{_Y}(?:[-/年]|[- :]?M){_M}月?"),
        ("month", rf"{_Y}(?P<m>[01]\d)"),
        ("month", rf"{_M}[-/]{_Y}"),
        ("month", rf"{_NAME}{_GAP}{_Y}"),
        ("month", rf"{_Y}{_GAP}{_NAME}"),
        ("quarter", rf"{_Y}[-/ :]?Q0?(?P<q>\d)"),
        ("quarter", rf"Q(?P<q>\d)[-/ ]?{_Y}"),
        ("quarter", rf"(?P<q>\d)Q[-/ ]?{_Y}"),
        ("year", _Y),
    ]
]
CLOCK = re.compile(
    r"(?P<h>\d\d?):(?P<min>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?\s*(?P<half>[ap]\.?m\.?)?\s*"
    rf"(?P<zone>{'|'.join(_ZONES)})?(?:(?P<east>[-+])(?P<zh>[01]?\d):?(?P<zm>[0-5]\d)?)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.IGNORECASE)
# Dates that need a format, such as 3/31/20, Mar-20 and 2020-W14.
_DATE_LIKE = re.compile(
    r"(\d+([-/.])\d+\2\d+|(\d\d?[- ]?)?(?P<name>[^\W\d]{3,9})[- ]?\d\d|\d{4}-?[WHS]\d+)\b"
)


class Spelling(NamedTuple):
    """A date as written, which may not exist. In 01/02/2020, the day is provisionally the first number."""

    kind: str
    year: int
    month: int
    day: int
    microseconds: int  # since midnight
    zone: int | None  # minutes east of Greenwich


def spelling(text: str) -> Spelling | None:
    time, zone = 0, None
    if ":" in text and (clock := CLOCK.search(text)):
        if (time := _microseconds(clock)) < 0:
            return None
        text, zone = text[: clock.start()].rstrip("T ,\u202f"), _zone(clock)
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    for kind, form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict()
            month = 3 * int(parts["q"]) - 2 if "q" in parts else int(parts.get("m", 1))
            if "name" in parts and not (month := MONTHS.get(parts["name"].lower(), 0)):
                return None
            return Spelling(kind, int(parts["y"]), month, int(parts.get("d", 1)), time, zone)
    return None


def local_times(found: list[Spelling]) -> tuple[pd.DatetimeIndex, np.ndarray]:
    """The times as written, and which of them are on a date that does not exist."""
    year, month, day, time = np.array([each[1:5] for each in found], np.int64).T
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    impossible = (month < 1) | (month > 12) | (days.astype("datetime64[M]") != months)
    return pd.DatetimeIndex(days + time.astype("timedelta64[us]")), impossible


def financial_years(found: list[Spelling]) -> bool:
    """Whether what read as months, such as 2001/02 and 2002/03, are each a year and the next."""
    return len(found) > 1 and all(
        each.kind == "month" and each.month == (each.year + 1) % 100 for each in found
    )


def looks_dated(text: str) -> bool:
    """Whether a cell was meant as a date, even one that cannot be read without a format."""
    if spelling(text):
        return True
    match = _DATE_LIKE.match(text)
    return match is not None and (match["name"] or "may").lower() in MONTHS


def _microseconds(clock: re.Match[str]) -> int:
    """Negative for a time that no clock shows."""
    hour, minute, second = int(clock["h"]), int(clock["min"]), float((clock["s"] or "0").replace(",", "."))
    if hour > (12 if clock["half"] else 24) or minute > 59 or second >= 60:
        return -1
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"][0] in "pP" else 0)
    return (hour * 60 + minute) * 60_000_000 + round(second * 1e6)


def _zone(clock: re.Match[str]) -> int | None:
    if clock["east"]:
        return int(clock["east"] + "1") * (60 * int(clock["zh"]) + int(clock["zm"] or 0))
    return 60 * _ZONES[clock["zone"].lower()] if clock["zone"] else None
