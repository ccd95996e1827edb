from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

import tslit as ts
from tslit.core.data.series import observe
from tslit.model.data import ModelData

MONTHS = pd.period_range("2020-01", periods=6, freq="M")


@pytest.mark.parametrize(
    "y",
    [
        [1, None, 3],
        (Decimal(1), pd.NA, 3.0),
        np.ma.array([1, 2, 3], mask=[0, 1, 0]),
        np.array([[1], [np.nan], [3]], dtype=np.float32),
        pd.Series([1, None, 3], dtype="Int64"),
        pd.Series([1, None, 3], dtype="Float64"),
        pl.Series([1, None, 3]),
        pl.DataFrame({"y": [1.0, None, 3.0]}),
    ],
)
def test_every_way_to_say_missing(y):
    assert_array_equal(observe(y).values, [1, np.nan, 3])


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([], "empty"),
        ([None, np.nan], "all 2 values are missing"),
        ([1, "n/a", 3], "text 'n/a' at position 1"),
        ([1, 2j], "2j at position 1"),
        (pd.Series([1, 2, -np.inf], MONTHS[:3]), "infinite at 2020-03"),
        (pd.DataFrame({"a": [1], "b": [2]}), r"2 columns \(a, b\)"),
        ([[1, 2], [3]], "differ in length"),
        (np.ones((2, 2, 2)), "3 dimensions"),
        ("data.csv", "not str"),
        (pd.Series(pd.date_range("2020", periods=3)), "dates"),
        (pl.LazyFrame({"y": [1]}), "Collect"),
    ],
)
def test_bad_data_is_named(y, message):
    with pytest.raises(ts.InputError, match=message):
        observe(y)


def test_regressors_go_by_date_and_name():
    table = pd.DataFrame({"a": range(6), "b": range(10, 16)}, MONTHS.to_timestamp())[::-1]
    data = ModelData.of_series(pd.Series(1.0, MONTHS[:4]), table[["b", "a"]])
    assert data.regressors["a"].tolist() == [0, 1, 2, 3]
    future = data.future(2, table)[1].regressors
    assert [values.tolist() for values in future.values()] == [[14, 15], [4, 5]]


def test_unlabelled_regressors_follow_the_rows_when_those_are_sorted():
    with pytest.warns(ts.CalendarWarning):
        data = ModelData.of_series(pd.Series([3.0, 2.0, 1.0], MONTHS[2::-1]), [30, 20, 10])
    assert data.regressors["x1"].tolist() == [10, 20, 30]


@pytest.mark.parametrize(
    ("regressors", "message"),
    [
        (None, "future values of price"),
        ({"cost": [1, 2]}, "lack price"),
        ([1, 2, 3], "3 rows, but 2"),
        (pd.DataFrame({"price": 1.0}, MONTHS[:5]), "missing at 2020-06"),
    ],
)
def test_missing_future_regressors_are_named(regressors, message):
    with pytest.raises(ts.InputError, match=message):
        ModelData.of_series(pd.Series(1.0, MONTHS[:4]), {"price": [1, 2, 4, 3]}).future(2, regressors)


def test_a_level_in_percent_gets_a_hint():
    with pytest.raises(ts.InputError, match=r"pass 0\.95"):
        ts.fit_arima([1, 3, 2, 4], (0, 0, 0)).forecast(1).interval(95)
