"""Holidays and changes of the clocks must not shift a season. The references are the same data with NaN put in."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tslit as ts

RNG = np.random.default_rng(0)
WEEKDAYS = pd.bdate_range("2021-01-04", periods=100)
DAYS = WEEKDAYS.delete([10, 31, 64, 65, 83, 93])
NOISE = pd.Series(RNG.normal(size=len(DAYS)), DAYS)
Y = NOISE + 100 + 50 * (DAYS.day_of_week == 4)
HOURS = {
    "spring": pd.date_range("2021-03-22", periods=200, freq="h", tz="Europe/Berlin"),
    "autumn": pd.date_range("2021-10-25", periods=200, freq="h", tz="Europe/Berlin"),
}


def seasonal(y, **options):
    return ts.fit_arima(y, (1, 0, 0), (0, 1, 1), **options)


def with_gaps(y):
    return y.reindex(WEEKDAYS[y.index[-1] >= WEEKDAYS]).to_numpy()


@pytest.mark.parametrize("labels", [DAYS, DAYS.to_period("D"), DAYS.strftime("%Y%m%d").astype(int)])
def test_a_weekly_model_counts_holidays_and_reports_on_the_users_dates(labels):
    fit, reference = seasonal(Y.set_axis(labels), box_cox=0), seasonal(with_gaps(Y), period=5, box_cox=0)
    for each in (fit, ts.ARIMAFit.from_json(fit.to_json())):
        assert_allclose(each.loglik, reference.loglik)
        assert_allclose(each.forecast(7).to_frame(), reference.forecast(7).to_frame())
        assert each.residuals.index.equals(labels)
        assert_allclose(each.residuals, reference.residuals[WEEKDAYS.isin(DAYS)])


def test_any_other_model_takes_trading_days_as_consecutive():
    walk = NOISE.cumsum()
    for model in (
        lambda y: ts.fit_arima(y, (1, 1, 0)),
        lambda y: ts.fit_arima(y, (0, 1, 0), (1, 0, 0), period=21),
        ts.auto_arima,
    ):
        assert_allclose(model(walk).residuals, model(walk.to_numpy()).residuals)
    fit = ts.auto_arima(walk.set_axis(WEEKDAYS[: len(walk)]))
    skipping, following = (fit.update(pd.Series([1.0], WEEKDAYS[[day]])) for day in (97, len(walk)))
    assert skipping.standardized_residuals.iloc[-1] == following.standardized_residuals.iloc[-1]


@pytest.mark.parametrize("model", [ts.auto_arima, ts.average_arima])
def test_an_automatic_model_finds_the_weekday_pattern(model):
    assert_allclose(model(Y).forecast(5).mean, [100, 100, 100, 100, 150], atol=2)


def test_an_update_that_skips_days_keeps_the_pattern():
    fit = seasonal(Y[:10].set_axis(WEEKDAYS[:10]), fixed={"ar1": 0.3, "sma1": -0.5})
    whole = seasonal(with_gaps(Y[:-2]), period=5, fixed=fit.params)
    assert_allclose(fit.update(Y[10:50]).update(Y[50:-2]).forecast(5).mean, whole.forecast(5).mean)


def test_a_holiday_that_future_regressors_skip_is_a_step_of_the_season():
    x = pd.Series(RNG.normal(size=100), WEEKDAYS)
    fit, future = seasonal(Y[:-9], regressors=x), DAYS[-9:]
    skipping, whole = fit.forecast(9, x[future]), fit.forecast(10, x)
    pd.testing.assert_frame_equal(skipping.to_frame(), whole.to_frame().loc[future])
    assert_allclose(skipping.cdf(Y), whole.cdf(Y)[future])
    assert_allclose(fit.simulate(9, x[future], seed=0), fit.simulate(10, x, seed=0).loc[future], rtol=1e-9)


@pytest.mark.parametrize("refit", [True, False])
def test_a_backtest_scores_each_weekday_against_its_own_forecast(refit):
    table = ts.backtest(Y, seasonal, 5, first=74, every=3, refit=refit).forecasts
    assert (table["actual"] - table["mean"]).abs().max() < 5


def test_a_working_saturday_is_left_out_of_a_weekly_model_with_a_warning():
    y = pd.concat([Y, pd.Series([7.0], [pd.Timestamp("2021-02-20")])]).sort_index()
    with pytest.warns(ts.CalendarWarning, match="2021-02-20"):
        fit = seasonal(y)
    assert_allclose(fit.update([100]).forecast(5).mean, seasonal(Y).update([100]).forecast(5).mean)
    assert np.isnan(fit.fitted["2021-02-20"])


def test_descriptions_of_a_season_keep_the_weekdays_apart():
    gaps, open_ = with_gaps(Y), WEEKDAYS.isin(DAYS)
    assert_allclose(ts.decompose(Y), ts.decompose(gaps, period=5)[open_])
    assert ts.seasonal_strength(Y) == ts.seasonal_strength(gaps, period=5)
    assert ts.accuracy([1], [2], Y)["mase"] == ts.accuracy([1], [2], gaps, period=5)["mase"]
    terms = ts.fourier_terms(Y, 1, h=3)
    assert_allclose(terms["cos1_5"], np.cos(2 * np.pi * terms.index.day_of_week / 5))


@pytest.mark.parametrize("change", HOURS)
@pytest.mark.parametrize("known", [130, 146, 147, 148, 175])
def test_a_daily_peak_keeps_its_hour_when_the_clocks_change(change, known):
    hours = HOURS[change]
    pattern = 50.0 + 100 * (hours.hour == 8) + hours.hour
    y = pd.Series(pattern + 0.1 * np.random.default_rng(1).normal(size=200), hours)
    fit = ts.fit_arima(y[:120], (0, 0, 0), (0, 1, 1)).update(y[120:known])
    forecast = ts.ARIMAFit.from_json(fit.to_json()).forecast(200 - known)
    assert forecast.mean.index.equals(hours[known:])
    assert_allclose(
        forecast.mean, pattern[known:], atol=1.3
    )  # the hour that comes twice may borrow the next's
    assert_allclose((fit.fitted + fit.residuals)[24:], y[24:known])
    assert_allclose(forecast.cdf(forecast.quantile(0.3)), 0.3)


def test_an_early_close_does_not_move_the_hours_of_later_days():
    hours = pd.date_range("2021-03-01", periods=160, freq="bh")
    y = pd.Series(10.0 * hours.hour + RNG.normal(size=160), hours).drop(hours[125:128]).drop(hours[40:48])
    mean = ts.fit_arima(y, (0, 0, 0), (0, 1, 1)).forecast(8).mean
    assert_allclose(mean, 10 * mean.index.hour, atol=2)


def test_a_likelihood_that_cannot_cross_gaps_keeps_trading_days_consecutive_with_a_warning():
    with pytest.warns(ts.CalendarWarning, match="shift the season"):
        fit = seasonal(Y, method="conditional")
    assert fit.loglik == seasonal(Y.to_numpy(), period=5, method="conditional").loglik


def test_a_weekly_model_and_a_plain_one_are_compared_by_their_criteria():
    fits = {"plain": ts.fit_arima(Y, (1, 0, 0)), "weekly": ts.fit_arima(Y, (1, 0, 0), (1, 0, 0))}
    assert "AIC" in str(ts.compare(fits))


def test_an_update_that_opens_a_sixth_day_is_refused():
    days = pd.bdate_range("2021-05-24", periods=24, freq="C", weekmask="1111110")
    with pytest.raises(ts.InputError, match="no longer fits"):
        seasonal(Y).update(pd.Series(100.0, days))
