"""Deterministic terms: powers of time."""

import numpy as np

from tslit.core.arrays import EPSILON, Floats
from tslit.core.errors import InputError
from tslit.sample.least_squares import independent_columns, least_squares

TERMS = {"none": 0, "constant": 1, "trend": 2}


def powers_of_time(n: int, terms: int) -> Floats:
    return np.linspace(-1, 1, n)[:, None] ** np.arange(terms)


def unexplained(y: Floats, X: Floats) -> Floats | None:
    """The residual of y from the columns of X, scaled to size one; None if it is mere rounding error."""
    seen = ~np.isnan(y)
    y = y / (np.abs(y[seen]).max() or 1.0)
    lengths = np.abs(X[seen]).max(axis=0)
    X = X / np.where(lengths > 0, lengths, 1.0)
    X = X[:, independent_columns(X[seen])]
    e = y - X @ least_squares(X[seen], y[seen])[0]
    size = np.abs(e[seen]).max()
    return np.asarray(e / size) if size > 64 * EPSILON else None


def detrended(y: Floats, terms: int) -> Floats:
    """The residual from the first powers of time, for a test that needs noise."""
    e = unexplained(y, powers_of_time(len(y), terms))
    if e is None:
        raise InputError(
            f"y is exactly {('zero', 'constant', 'a straight line')[terms]}. It has no noise, so a test "
            "would report rounding error."
        )
    return e
