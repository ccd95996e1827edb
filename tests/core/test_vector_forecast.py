import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tslit as ts

INDEX = pd.period_range("2020Q1", periods=2, freq="Q")
MEAN = np.array([[1.0, 10.0], [2.0, 20.0]])
COV = np.array([[[4.0, 1.0], [1.0, 9.0]], [[16.0, 2.0], [2.0, 25.0]]])


def test_tables_carry_names_and_dates():
    forecast = ts.VectorForecast(MEAN, COV, INDEX, ["a", "b"])
    assert forecast.stderr.loc["2020Q2"].to_dict() == {"a": 4.0, "b": 5.0}
    assert_allclose(forecast.interval(0.9)["upper"], MEAN + 1.6448536270 * np.array([[2, 3], [4, 5]]))
    assert list(forecast) == ["a", "b"]


def test_one_series_is_an_ordinary_forecast():
    forecast = ts.VectorForecast(MEAN, COV, INDEX, ["a", "b"])
    assert isinstance(forecast["b"], ts.Forecast)
    pd.testing.assert_frame_equal(
        forecast["b"].to_frame(0.8), forecast.to_frame(0.8).xs("b", axis=1, level=1)
    )
    with pytest.raises(ts.InputError, match="a, b"):
        forecast["c"]


def test_nameless_series_go_by_position_and_results_are_copies():
    forecast = ts.VectorForecast(MEAN, COV, INDEX, [None, None])
    table = forecast.mean
    table.iloc[:] = 0.0
    assert forecast[1].mean.tolist() == [10.0, 20.0]
    assert not forecast.cov.flags.writeable


def test_names_are_escaped_in_html():
    html = ts.VectorForecast(MEAN, COV, INDEX, ["<b>", "c"])._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<b>" not in html


def test_the_cdf_takes_values_by_name():
    forecast = ts.VectorForecast(MEAN, COV, INDEX, ["a", "b"])
    assert_allclose(forecast.cdf({"b": 20, "a": 1}), [[0.5, 0.99957094], [0.40129367, 0.5]])
