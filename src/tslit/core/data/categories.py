"""Turn a regressor that holds categories into a dummy for each."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats
from tslit.core.dates.labels import place
from tslit.core.dates.spellings import looks_dated
from tslit.core.errors import InputError, listing

MAX_CATEGORIES = 1000


def categories_of(column: Any, name: str) -> list[str] | None:
    """The categories, in their declared order or else sorted; None if the column is to be read as numbers."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        found = list(column.dtype.categories)
        if all(isinstance(each, Real) and each in (0, 1) for each in found):  # a dummy already
            return None
    else:
        if column.dtype.kind not in "OUT" or pd.api.types.infer_dtype(column, skipna=True) != "string":
            return None
        found = sorted(pd.Series(column).dropna().unique())
        # Numbers, dates and names written as text are mistakes, which are reported as such.
        if 2 * len(found) > len(column) or any(looks_dated(each) or _is_numeral(each) for each in found):
            return None
    keys = list(dict.fromkeys(map(_key, found)))
    if len(keys) > MAX_CATEGORIES:
        raise InputError(
            f"The regressor {name!r} has {len(keys):,} categories, and the most is {MAX_CATEGORIES:,}. Merge some."
        )
    return keys


def codes(column: Any, name: str, categories: Sequence[str], labels: pd.Index | None, needed: Any) -> Floats:
    """The position of each value among the categories, or NaN. The ``needed`` rows may hold no other value."""
    try:
        rows, distinct = pd.factorize(pd.Series(column).astype(object))
    except TypeError:
        raise InputError(
            f"The regressor {name!r} must hold one of {listing(categories)} in each row."
        ) from None
    positions = np.append(pd.Index(categories).get_indexer(pd.Index(map(_key, distinct))), -1)[rows]
    unknown = needed[(rows[needed] >= 0) & (positions[needed] < 0)]
    if len(unknown):
        raise InputError(
            f"The regressor {name!r} is {distinct[rows[unknown[0]]]!r} at {place(labels, unknown[0])}, a category "
            f"that the fit never saw, so its effect is unknown. It knows {listing(categories, most=20)}."
        )
    return np.where(positions < 0, np.nan, positions)


def dummy_names(name: str, categories: Sequence[str]) -> list[str]:
    return [f"{name}[{category}]" for category in categories]


def dummies(positions: Floats, name: str, categories: Sequence[str]) -> dict[str, Floats]:
    """Each is NaN where the category is missing."""
    names = dummy_names(name, categories)
    return {each: np.where(np.isnan(positions), np.nan, positions == j) for j, each in enumerate(names)}


def _key(value: object) -> str:
    """A category as text, so that it can be saved. A gap in a column turns its 2 into 2.0."""
    return str(int(value)) if isinstance(value, float | np.floating) and value.is_integer() else str(value)


def _is_numeral(text: str) -> bool:
    return any(map(str.isdigit, text)) and not any(map(str.isalpha, text.replace("e", "")))
