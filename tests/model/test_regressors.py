from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import tslit as ts

RNG = np.random.default_rng(0)
DAYS = pd.date_range("2020-01-01", periods=48)
KINDS = np.tile(["low", "mid", "high", "mid"], 12)
X = pd.DataFrame({"price": RNG.normal(size=48), "heat": RNG.normal(size=48)}, DAYS)
Y = 10 + X @ [2, 3] + 4 * (KINDS == "mid") - 5 * (KINDS == "high") + 0.1 * RNG.normal(size=48)


def regression(y, regressors):
    return ts.fit_arima(y, (0, 0, 0), regressors=regressors)


def least_squares(design, rows):
    """Predictions at all 48 dates from the regression on some of them."""
    design = np.column_stack([np.ones(48), design]).astype(float)
    return design @ np.linalg.lstsq(design[rows], Y.to_numpy()[rows])[0]


@pytest.mark.parametrize("order", [(0, 0, 0), (1, 1, 1)])
def test_a_fit_starts_where_its_lagged_regressors_do(order):
    lagged = pd.DataFrame({"one": X["price"].shift(1), "three": X["heat"].shift(3)})
    fit, cut = (ts.fit_arima(y, order, regressors=lagged) for y in (Y[:44], Y[3:44]))
    assert (fit.nobs, len(fit.fitted)) == (cut.nobs, 44)
    assert_allclose(fit.forecast(4, lagged).to_frame(), cut.forecast(4, lagged).to_frame())


def test_a_late_start_that_no_lag_explains_draws_a_warning():
    for x in (X[2:], X.where(X.index.to_series() > "2020-01-20", axis=0)):
        with pytest.warns(ts.CalendarWarning, match="begin only at"):
            assert regression(Y, x).nobs == len(x.dropna())


@pytest.mark.parametrize("rows", [[9], [47], slice(None)])
def test_a_regressor_that_is_missing_later_is_refused(rows):
    x = X.copy()
    x.iloc[rows, 1] = np.nan
    with pytest.raises(ts.InputError, match="'heat' is missing"):
        regression(Y, x)


@pytest.mark.parametrize(
    "row", [X.iloc[47], X.iloc[47][::-1], X.iloc[47].to_dict(), X.iloc[47].tolist(), X.to_numpy()[47]]
)
def test_one_row_serves_for_one_step(row):
    fit, expected = regression(Y[:47], X), least_squares(X, slice(47))[-1]
    assert_allclose(fit.forecast(1, row).mean, expected)
    assert_allclose(fit.update(Y.iloc[47], row).fitted.iloc[-1], expected)


def test_one_regressor_for_one_step_may_be_a_number():
    fit = regression(Y[:47], X["heat"])
    for row in (X.iloc[47, 1], X.iloc[47]):
        assert_allclose(fit.forecast(1, row).mean, least_squares(X["heat"], slice(47))[-1])


def test_a_row_for_another_date_is_refused():
    with pytest.raises(ts.InputError, match="none of the forecast's dates"):
        regression(Y[:47], X).forecast(1, X.iloc[46])


CATEGORICAL = {
    "declared": X.assign(kind=pd.Categorical(KINDS, ["unused", "low", "mid", "high"])),
    "text": X.assign(kind=KINDS),
    "numbers": X.assign(kind=pd.Categorical(pd.factorize(KINDS)[0] + 1)),
    "polars": pl.DataFrame(X.to_dict("list")).with_columns(kind=pl.Series(KINDS, dtype=pl.Categorical)),
}


@pytest.mark.parametrize("name", CATEGORICAL)
def test_categories_are_dummies_through_every_verb(name):
    x = CATEGORICAL[name]
    expected = least_squares(np.column_stack([X, KINDS == "mid", KINDS == "high"]), slice(40))
    fit = ts.ARIMAFit.from_json(regression(Y[:40], x[:40]).to_json())
    assert_allclose(fit.fitted, expected[:40])
    assert_allclose(fit.forecast(2, x[40:42]).mean, expected[40:42])
    assert_allclose(fit.update(Y[40:45], x[40:45]).forecast(3, x[45:]).mean, expected[45:])
    assert_allclose(ts.backtest(Y, regression, 8, first=40, regressors=x).forecasts["mean"], expected[40:])


def test_dummies_are_named_after_their_categories_and_measured_from_the_first():
    params = regression(Y, CATEGORICAL["declared"]).params
    assert list(params.index) == ["mean", "price", "heat", "kind[mid]", "kind[high]"]
    assert_allclose(params[-2:], [4, -5], atol=0.15)  # three standard errors
    assert "law" in regression(Y, X.assign(law=pd.Categorical(KINDS == "mid"))).params


def test_future_categories_go_by_value_whatever_their_type():
    fit = regression(Y, CATEGORICAL["numbers"])
    means = [fit.forecast(1, {"price": 0, "heat": 0, "kind": kind}).mean.item() for kind in (3, 3.0, "3")]
    assert_allclose(means, fit.params["mean"] + fit.params["kind[3]"])


@pytest.mark.parametrize(
    ("kind", "message"), [("unused", "never saw"), ("new", "never saw"), (None, "missing")]
)
def test_a_category_without_an_estimate_is_refused(kind, message):
    with pytest.raises(ts.InputError, match=message):
        regression(Y, CATEGORICAL["declared"]).forecast(1, {"price": 0, "heat": 0, "kind": kind})


@pytest.mark.parametrize("column", [["1,5", "2,5"] * 24, [1.5, "n/a"] * 24, DAYS.strftime("%F")])
def test_numbers_and_dates_as_text_are_not_categories(column):
    with pytest.raises(ts.InputError, match="has the text"):
        regression(Y, X.assign(other=column))


def test_future_rows_may_skip_a_holiday_but_not_a_calendar_day():
    trading = pd.bdate_range("2021-10-25", periods=49).drop("2021-12-24")
    y, x = Y.set_axis(trading), X.set_axis(trading)
    fit = regression(y[:40], x)
    mean = fit.forecast(8, x).mean
    assert mean.index.equals(trading[40:])
    assert_allclose(mean, least_squares(X, slice(40))[40:])
    assert fit.update(y[40:].to_numpy(), x).fitted.index.equals(trading)
    with pytest.warns(ts.CalendarWarning, match="taken as holidays"):
        fit.forecast(2, x[45:])
    with pytest.raises(ts.InputError, match="missing at 2020-02-12"):
        regression(Y[:40], X).forecast(4, X.drop("2020-02-12"))


@pytest.mark.parametrize(
    "model", [partial(ts.fit_arima, order=(0, 0, 0)), partial(ts.auto_arima, period=1, d=0, max_p=0, max_q=0)]
)
def test_without_a_constant_every_category_has_a_dummy(model):
    table, expected = (
        CATEGORICAL["declared"],
        least_squares(np.c_[X, KINDS == "mid", KINDS == "high"], slice(40)),
    )
    fit = ts.ARIMAFit.from_json(model(Y[:40], constant=False, regressors=table).to_json())
    assert list(fit.params.index) == ["price", "heat", "kind[low]", "kind[mid]", "kind[high]"]
    assert_allclose(fit.update(Y[40:43], table).forecast(5, table).mean, expected[43:])
    orders = ts.compare_orders(Y[:40], (0, 0, 0), constant=False, regressors=table)
    assert orders["loglik"].item() == pytest.approx(regression(Y[:40], table).loglik)
