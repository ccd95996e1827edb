"""Each series gets its own regressors, past and future, as least squares on that series shows."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import tslit as ts

DAYS = pd.date_range("2021-01-04", periods=23)
RNG = np.random.default_rng(0)
ROWS = pd.MultiIndex.from_product([[1, 2], ["a", "b"], DAYS], names=["shop", "item", "ds"]).to_frame(False)
ROWS["price"], ROWS["heat"] = RNG.normal(size=92), np.tile(RNG.normal(size=23), 4)
ROWS["y"] = (ROWS["shop"] * ROWS["price"] + ROWS["heat"] + RNG.normal(size=92)).where(ROWS["ds"] < DAYS[20])
PAST = ROWS.dropna()[["shop", "item", "ds", "y"]]


def forecast(frame, regressors, h=2):
    def model(y, regressors):
        return ts.fit_arima(y, (0, 0, 0), regressors=regressors)

    return ts.forecast_many(frame, h, id=["shop", "item"], regressors=regressors, model=model)


def least_squares(names):
    found = []
    for _, rows in ROWS.groupby(["shop", "item"]):
        X = np.column_stack([np.ones(23), rows[names]])
        found.extend(X[20:22] @ np.linalg.lstsq(X[:20], rows["y"][:20])[0])
    return found


def shuffled(frame):
    return frame.sample(frac=1, random_state=0)


def polars(frame):
    return pl.DataFrame(
        {name: np.array(column.tolist() if name == "item" else column) for name, column in frame.items()}
    )


@pytest.mark.parametrize(
    ("frame", "regressors", "names"),
    [
        (shuffled(ROWS), ["price", "heat"], ["price", "heat"]),
        (polars(ROWS), "price", ["price"]),
        (PAST, shuffled(ROWS.drop(columns="y")), ["price", "heat"]),
        (PAST, polars(ROWS.drop(columns="y")), ["price", "heat"]),
        (PAST, ROWS[:23].set_index("ds")[["heat"]], ["heat"]),
        (PAST, ROWS[ROWS["item"] == "a"][["shop", "ds", "heat"]], ["heat"]),
        (PAST.assign(ds=PAST["ds"].dt.to_period("D")), ROWS.drop(columns="y"), ["price", "heat"]),
    ],
)
def test_regressors_come_from_the_frame_or_from_a_table(frame, regressors, names):
    result = forecast(frame, regressors)
    assert_allclose(result["mean"], least_squares(names), atol=1e-6)
    assert result["ds"].astype(str).tolist() == ["2021-01-24", "2021-01-25"] * 4


def test_a_regressor_that_is_constant_in_one_series_is_left_out_there():
    frame = ROWS.assign(price=ROWS["price"].where(ROWS["shop"] == 1, 3.0))
    with pytest.warns(ts.SeriesWarning, match="2 of 4.*without 'price'"):
        result = forecast(frame, ["price", "heat"])
    expected = least_squares(["price", "heat"])[:4] + least_squares(["heat"])[4:]
    assert_allclose(result["mean"], expected, atol=1e-6)


def test_so_is_one_with_a_single_category():
    frame = ROWS.assign(kind=pd.Categorical(ROWS["item"]))
    with pytest.warns(ts.SeriesWarning, match="4 of 4.*without 'kind'"):
        assert_allclose(forecast(frame, ["kind", "heat"])["mean"], least_squares(["heat"]), atol=1e-6)


@pytest.mark.parametrize(
    ("dropped", "message"),
    [
        (range(23), "no rows for this id"),
        ([21, 22], "do not cover"),
        ([21], "2021-01-25"),
        ([5], "2021-01-09"),
    ],
)
def test_a_series_that_lacks_regressors_fails_alone(dropped, message):
    with pytest.warns(ts.FailedSeriesWarning, match=f"1 of 4.*{message}"):
        result = forecast(PAST, ROWS.drop(columns="y").drop(dropped))
    assert_allclose(result["mean"][2:], least_squares(["price", "heat"])[2:], atol=1e-6)


@pytest.mark.parametrize(
    ("regressors", "message"),
    [
        (["cost"], "no columns called 'cost'"),
        (["y"], "other than"),
        (np.ones((92, 1)), "list of columns"),
        (ROWS, "no 'y'"),
        (ROWS[["price"]], "regressors has no columns called 'ds'"),
    ],
)
def test_bad_regressors_are_refused_before_any_fit(regressors, message):
    with pytest.raises(ts.InputError, match=message):
        forecast(ROWS, regressors)
