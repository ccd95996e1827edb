"""Polars types that NumPy lacks."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_array_equal

import tslit as ts
from tslit.core.data.series import observe

CONTAINERS = [lambda column: column, pl.Series.to_frame, lambda column: {"y": column}]


@pytest.mark.parametrize("wrap", CONTAINERS)
@pytest.mark.parametrize(("kind", "large"), [(pl.Int128, 7), (pl.Int128, -(2**100)), (pl.UInt64, 2**63)])
def test_wide_integers_are_numbers(kind, large, wrap):
    y = wrap(pl.Series("y", [1, None, large], dtype=kind))
    assert_array_equal(observe(y).values, [1, np.nan, float(large)])


@pytest.mark.parametrize("wrap", CONTAINERS)
@pytest.mark.parametrize("item", [{"a": 1, "b": 2}, [1, 2]])
def test_nested_values_are_refused(item, wrap):
    with pytest.raises(ts.InputError, match="where a real number is needed"):
        observe(wrap(pl.Series("y", [item] * 3)))
