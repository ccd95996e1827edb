import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from r_cases import R, fit_like

import tslit as ts

AIRLINE, LAKE = ts.datasets.airline(), ts.datasets.lake_huron()


@pytest.mark.parametrize("name", R["exact"])
def test_fit_and_forecast_agree_with_r(name):
    case = R["exact"][name]
    fit, regressors = fit_like(case)
    free = np.array(case["free"])
    assert fit.converged
    # R's diffuse start is approximate, and its Hessian takes steps of 0.001.
    assert_allclose(fit.loglik, case["loglik"], atol=1e-3)
    assert_allclose((fit.params - case["params"])[free] / case["stderr"], 0, atol=2e-3)
    assert_allclose(fit.stderr[free], case["stderr"], rtol=5e-3)
    assert (fit.stderr[~free] == 0).all()
    assert_allclose(fit.sigma2, case["sigma2"], rtol=1e-4)

    forecast = fit.forecast(4, regressors)
    assert_allclose(forecast.mean, case["forecast"], rtol=1e-4)
    assert_allclose(forecast.stderr * np.sqrt(1 - free.sum() / fit.nobs), case["forecast_stderr"], rtol=1e-3)


def test_white_noise_has_the_textbook_estimates_and_criteria():
    fit, n = ts.fit_arima(LAKE, (0, 0, 0)), len(LAKE)
    assert_allclose([fit.params["mean"], fit.sigma2], [LAKE.mean(), LAKE.var(ddof=0)])
    assert_allclose(fit.stderr, LAKE.std(ddof=0) / np.sqrt(n))
    assert_allclose(
        fit.conf_int(0.9).loc["mean"], LAKE.mean() + np.array([-1, 1]) * 1.6448536 * fit.stderr["mean"]
    )
    deviance = n * (np.log(2 * np.pi * fit.sigma2) + 1)
    penalties = [4, 4 + 12 / (n - 3), 2 * np.log(n), 4 * np.log(np.log(n))]
    assert_allclose([fit.aic, fit.aicc, fit.bic, fit.hqic], deviance + np.array(penalties))


def test_drift_is_the_change_a_step():
    walk = ts.fit_arima(AIRLINE, (0, 1, 0), constant=True)
    slope = (AIRLINE.iloc[-1] - AIRLINE.iloc[0]) / 143
    assert_allclose(walk.params["drift"], slope)
    assert_allclose(walk.forecast(3).mean, AIRLINE.iloc[-1] + slope * np.arange(1, 4))

    seasonal = ts.fit_arima(AIRLINE, (0, 0, 0), (0, 1, 0), constant=True)
    assert_allclose([12 * seasonal.params["drift"], seasonal.process.mean], AIRLINE.diff(12).mean())


@pytest.mark.parametrize(("scale", "shift"), [(1e-100, 0), (1e100, 0), (1, 1e9), (-3, 5)])
@pytest.mark.parametrize("gaps", [[], [3, 50]])
def test_units_do_not_matter(scale, shift, gaps):
    y = LAKE.mask(np.isin(np.arange(98), gaps))
    x = {"year": np.arange(98.0) ** 2}
    plain = ts.fit_arima(y, (1, 0, 1), regressors=x)
    other = ts.fit_arima(y * scale + shift, (1, 0, 1), regressors={"year": x["year"] * 1e-20})
    assert_allclose(
        other.params / [1, 1, scale, scale * 1e20] - [0, 0, shift / scale, 0], plain.params, rtol=1e-4
    )
    assert_allclose(other.stderr / [1, 1, abs(scale), abs(scale) * 1e20], plain.stderr, rtol=1e-3)
    assert_allclose(other.loglik + other.nobs * np.log(abs(scale)), plain.loglik, rtol=1e-6)


@pytest.mark.parametrize(
    "convert",
    [list, np.array, pl.Series, lambda y: pd.Series(y, dtype="Int64"), lambda y: pd.DataFrame({"y": y})],
)
def test_every_container_gives_the_same_fit(convert):
    values = AIRLINE.astype(int).tolist()
    fit = ts.fit_arima(convert(values), (1, 1, 0))
    assert_allclose(fit.params, ts.fit_arima(AIRLINE, (1, 1, 0)).params)
    assert fit.forecast(2).mean.index.tolist() == [144, 145]


def test_nothing_is_shared_with_the_caller():
    y = LAKE.to_numpy(copy=True)
    fit = ts.fit_arima(y, (1, 0, 0))
    assert_allclose(y, LAKE, rtol=0)
    before = fit.forecast(1).mean
    y[:] = 0
    params = fit.params
    params[:] = 0
    assert_allclose(fit.forecast(1).mean, before, rtol=0)
    assert fit.params["ar1"] > 0.8


def test_fitted_and_residuals_are_blank_over_the_start_up_and_add_up():
    y = AIRLINE.mask(AIRLINE.index == "1955-06")
    fit = ts.fit_arima(y, (0, 1, 1), (0, 1, 1))
    assert fit.fitted.isna().tolist() == [True] * 13 + [False] * 131
    assert fit.residuals.count() == fit.nobs == 130
    assert_allclose((fit.fitted + fit.residuals)[13:], y[13:])
    assert_allclose((fit.standardized_residuals**2).mean(), 1)


@pytest.mark.parametrize("power", [0, 0.5, -1])
@pytest.mark.parametrize("order", [(1, 0, 0), (0, 1, 1)])
def test_box_cox_is_a_fit_to_the_transformed_series(power, order):
    y = AIRLINE / 100
    z = np.log(y) if power == 0 else (y**power - 1) / power
    fit, direct = ts.fit_arima(y, order, box_cox=power), ts.fit_arima(z, order)
    assert_allclose(fit.params, direct.params, rtol=1e-5)
    assert_allclose(fit.loglik, direct.loglik)
    bounds = direct.forecast(2).interval(0.5)
    back = np.exp(bounds) if power == 0 else (1 + power * bounds) ** (1 / power)
    assert_allclose(fit.forecast(2).interval(0.5), back, rtol=1e-5)


def test_the_mean_after_a_transform_exceeds_the_median_by_the_known_amount():
    logs = ts.fit_arima(np.log(AIRLINE), (0, 1, 1)).forecast(5)
    lognormal = np.exp(logs.mean + logs.stderr**2 / 2)
    assert_allclose(ts.fit_arima(AIRLINE, (0, 1, 1), box_cox=0).forecast(5).mean, lognormal, rtol=1e-6)
    roots = ts.fit_arima(np.sqrt(AIRLINE), (0, 1, 1)).forecast(5)
    squared = roots.mean**2 + roots.stderr**2
    assert_allclose(ts.fit_arima(AIRLINE, (0, 1, 1), box_cox=0.5).forecast(5).mean, squared, rtol=1e-6)


def test_a_mean_that_cannot_be_approximated_warns():
    with pytest.warns(ts.DegenerateWarning, match="Use the median"):
        assert ts.fit_arima(AIRLINE, (0, 1, 1), box_cox=-1).forecast(100).mean.iloc[0] < 500


def test_fixing_coefficients_at_their_estimates_changes_only_the_count():
    fit = ts.fit_arima(LAKE, (2, 0, 1))
    held = ts.fit_arima(LAKE, (2, 0, 1), fixed=fit.params[["ar1", "mean"]])
    assert_allclose(held.params, fit.params, atol=1e-4)
    assert_allclose([held.loglik, held.aic], [fit.loglik, fit.aic - 4])


def test_a_fixed_coefficient_above_one_finds_a_causal_partner():
    assert ts.fit_arima(LAKE, (2, 0, 0), fixed={"ar1": 1.2}).process.is_causal


def test_data_without_noise_are_continued_exactly():
    with pytest.warns(ts.DegenerateWarning, match="without error"):
        fit = ts.fit_arima(0.1 * np.arange(30), (1, 1, 0), constant=True)
    assert fit.sigma2 == 0
    assert_allclose(fit.forecast(2).interval(), [[3.0, 3.0], [3.1, 3.1]])


def test_a_season_that_was_never_seen_has_no_forecast():
    fit = ts.fit_arima(AIRLINE.mask(AIRLINE.index.month == 3), (1, 0, 0), (0, 1, 0))
    assert fit.forecast(2).mean.notna().all()
    with pytest.raises(ts.InputError, match="1961-03"):
        fit.forecast(3)


def test_a_million_points():
    fit = ts.fit_arima(ts.ARMA([0.7], [0.4]).simulate(1_000_000, seed=0), (1, 0, 1), starts=1)
    assert_allclose(fit.params[["ar1", "ma1"]], [0.7, 0.4], atol=0.004)  # four standard errors


def test_a_period_of_365_with_gaps():
    rng = np.random.default_rng(1)
    season = rng.normal(0, 5, 365)
    y = np.tile(season, 6) + rng.normal(size=6 * 365)
    y[rng.choice(len(y), 10)] = np.nan
    forecast = ts.fit_arima(y, (0, 0, 0), (0, 1, 1), period=365).forecast(365)
    assert np.std(forecast.mean - season) < 0.5  # an average of six years is out by 0.41


def test_a_fit_survives_pickling():
    fit = ts.fit_arima(AIRLINE, (0, 1, 1), (0, 1, 1), box_cox=0)
    pd.testing.assert_frame_equal(
        pickle.loads(pickle.dumps(fit)).forecast(3).to_frame(), fit.forecast(3).to_frame()
    )


def test_the_summary_escapes_names():
    fit = ts.fit_arima(LAKE.rename("<b>"), (1, 0, 0), regressors={"<script>": np.arange(98)})
    assert "&lt;script&gt;" in fit._repr_html_()
    assert "<script>" not in fit._repr_html_()
    assert "<b>" not in fit._repr_html_()


TREND = np.arange(144.0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": (1, 0)}, "three numbers"),
        ({"order": (1.5, 0, 0)}, "whole number"),
        ({"order": (10**9, 0, 0)}, "from 0 to 100"),
        ({"seasonal": (0, 1, 1, 12)}, "separate argument"),
        ({"seasonal": (0, 1, 1), "period": 1}, "period of 2"),
        ({"seasonal": (1, 0, 0), "period": 200}, "sar1 acts at lag 200"),
        ({"order": (0, 2, 0), "constant": True}, "polynomial trend"),
        ({"fixed": {"ar9": 0}}, "'ar9'"),
        ({"fixed": {"ar1": 1.0}}, "no causal model"),
        ({"regressors": {"shops": np.ones(144)}}, "'shops' is constant"),
        (
            {"regressors": {"t": TREND}, "order": (0, 1, 0), "constant": True},
            "'t' is constant after.*a drift already",
        ),
        (
            {"regressors": {"shops": np.ones(144)}, "order": (0, 1, 0)},
            "after differencing: it is always zero",
        ),
        ({"regressors": {"shut": np.zeros(144)}}, "'shut' is constant: it is always zero"),
        ({"regressors": {"a": TREND**2, "b": np.sin(TREND), "c": 2 * TREND**2}}, "'c' is collinear with a,"),
        ({"regressors": {"ar1": TREND}}, "Rename"),
        ({"y": AIRLINE - 200, "box_cox": 0}, "-88 at 1949-01"),
        ({"y": [1.0, 2.0]}, "Too few observations"),
        ({"method": "fast"}, "method must be"),
        ({"starts": 0}, "starts"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.fit_arima(**{"y": AIRLINE, "order": (1, 0, 0)} | options)


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize(("d", "D"), [(0, 0), (1, 0), (0, 1)])
def test_a_regressor_can_stand_in_for_the_constant(d, D, gaps):
    y, x = np.log(AIRLINE.to_numpy()), np.arange(1.0, 151) ** (d + D)
    y[[20, 71] if gaps else []] = np.nan
    own = ts.fit_arima(y, (1, d, 0), (0, D, 0), period=12, constant=True)
    fit = ts.fit_arima(y, (1, d, 0), (0, D, 0), period=12, constant=False, regressors={"x": x[:144]})
    assert_allclose(fit.params, own.params, rtol=1e-6)
    assert_allclose(fit.forecast(6, {"x": x[144:]}).mean, own.forecast(6).mean)


def test_an_automatic_choice_takes_a_column_of_ones_or_a_trend():
    walk = np.cumsum(0.5 + np.random.default_rng(0).normal(size=200))
    fit = ts.auto_arima(walk, d=1, regressors={"t": np.arange(200)})
    assert fit.params["t"] == pytest.approx(np.diff(walk).mean(), abs=0.01)
    fit = ts.auto_arima(np.diff(walk), regressors={"ones": np.ones(199)})
    assert fit.params["ones"] == pytest.approx(np.diff(walk).mean(), abs=0.01)


def test_waves_that_two_seasons_share_come_once():
    y = np.random.default_rng(0).normal(size=400)
    both = ts.fourier_terms(y, (2, 8), period=(24, 168), h=3)
    joined = ts.fourier_terms(y, 2, period=24, h=3).join(ts.fourier_terms(y, 8, period=168, h=3))
    assert both.equals(joined.drop(columns=["cos7_168", "sin7_168"]))
    X = np.column_stack([np.ones(403), both])
    y = pd.Series(y, range(1, 401))
    fit = ts.fit_arima(y, (0, 0, 0), regressors=joined[:400].set_axis(y.index))
    assert_allclose(
        fit.forecast(3, joined[400:].set_axis([401, 402, 403])).mean, X[400:] @ np.linalg.lstsq(X[:400], y)[0]
    )
    with pytest.raises(ts.InputError, match="one for each period"):
        ts.fourier_terms(y, (2, 8), period=24)
