"""The shared verbs against closed forms and against each other's families."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from families import ONE, TWO, VARIANCES, common_level, estimated
from numpy.testing import assert_allclose
from scipy import stats
from statespace_cases import condition, random_case

import tslit as ts

VAR = ts.fit_var(TWO[:-2], 1)


@pytest.mark.parametrize("seed", range(25))
def test_a_state_space_path_has_the_innovations_that_were_drawn(seed):
    model, y, initial = random_case(seed)
    h, n = y[-2:].shape
    try:
        fit = ts.kalman_filter(model, y[:-h])
        path = fit.simulate(h, seed=seed).to_numpy()
    except ts.InputError:  # as it must be, if the dense variance is infinite
        expected = condition(model, np.vstack([y[:-h], np.full((h, n), np.nan)]), initial).expected[1][-h:]
        assert np.isinf(expected).any()
        return
    # A path is the one whose standardised innovations are the shocks that were drawn.
    z = np.asarray(fit.update(path).standardized_residuals)[-h:].reshape(h, n)
    shocks = np.random.default_rng(seed).standard_normal((h, n))
    assert_allclose(z, np.where(np.isnan(z), np.nan, shocks), atol=1e-6)
    assert np.isfinite(condition(model, np.vstack([y[:-h], path]), initial).loglik)


def test_the_steps_of_a_local_levels_paths_share_the_levels_variance():
    fit = ts.kalman_filter(
        ts.StateSpace.local_level(2, 1), np.zeros(50)
    )  # the predicted level has variance 2
    steps = np.arange(3)
    expected = 2 + np.minimum(steps[:, None], steps) + 2 * np.eye(3)
    # Four standard errors of a variance of 6 from 50,000 paths.
    assert_allclose(np.cov(fit.simulate(3, paths=50_000, seed=0)), expected, atol=0.15)


@pytest.mark.parametrize(
    "fit", [VAR, ts.kalman_filter(common_level(0.01, 0.01), TWO)], ids=["var", "filtered"]
)
def test_draws_of_several_series_are_correlated_as_the_forecast_says(fit):
    forecast = fit.forecast(2)
    sample = forecast.sample(40_000, seed=0)
    for cov in (
        fit.forecast(2, method="simulation", paths=40_000, seed=0).cov[1],
        fit.forecast(2, method="bootstrap", paths=40_000, seed=0).cov[1],
        np.cov(sample["front"].iloc[1], sample["rear"].iloc[1]),
    ):
        assert_allclose(cov, forecast.cov[1], rtol=0.04)  # four standard errors


def test_an_arma_has_the_same_residuals_and_test_in_both_families():
    y = ts.datasets.lake_huron()
    arima = ts.fit_arima(y, (1, 0, 1))

    def build(ar1, ma1, mean, sigma2):
        return ts.StateSpace.from_arma(ts.ARMA([ar1], [ma1], sigma2, mean))

    fit = ts.fit_state_space(build, y, dict(arima.params) | {"sigma2": arima.sigma2}, starts=1)
    assert_allclose(fit.standardized_residuals, arima.standardized_residuals, atol=1e-4)
    assert fit.residual_test().df == arima.residual_test().df == 8  # neither the mean nor the scale costs one


def test_a_var_has_the_same_residuals_in_state_space_form():
    x = VAR.process
    model = ts.StateSpace(x.coefficients[0], np.eye(2), x.cov, np.zeros((2, 2)), state_intercept=x.intercept)
    run, updated = ts.kalman_filter(model, TWO), VAR.update(TWO[-2:])
    assert_allclose(run.standardized_residuals[1:], updated.standardized_residuals[1:])
    assert_allclose(run.forecast(3).to_frame(), updated.forecast(3).to_frame())


def test_the_test_of_several_series_keeps_its_level_across_gaps():
    model, rng = common_level(1, 1), np.random.default_rng(0)
    samples = (model.simulate(150, seed=rng).mask(rng.random((150, 2)) < [0.1, 0.5]) for _ in range(200))
    pvalues = [ts.kalman_filter(model, y).residual_test(5).pvalue for y in samples]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_the_bootstrap_draws_only_residuals_even_where_series_never_meet():
    y = np.full((40, 2), np.nan)
    y[::2, 0], y[1::2, 1] = np.tile([1.0, -1.0], 10), np.tile([2.0, -2.0], 10)
    noise = ts.StateSpace(0, [[0], [0]], 1, np.diag([1.0, 4.0]))
    paths = ts.kalman_filter(noise, y).simulate(3, paths=50, bootstrap=True, seed=0)
    assert_allclose(paths["y1"].abs(), 1)
    assert_allclose(paths["y2"].abs(), 2)
    with pytest.raises(ts.InputError, match="residuals of every series"):
        ts.kalman_filter(noise, y * [1, np.nan]).simulate(3, bootstrap=True)


@pytest.mark.parametrize(
    "row",
    [
        TWO[-2:-1][["rear", "front"]],
        TWO[-2:-1].assign(note="unused"),
        TWO.iloc[-2][::-1],
        TWO.iloc[-2].to_dict(),
        TWO.iloc[-2].tolist(),
        TWO[-2:-1].to_numpy(),
        pl.DataFrame(TWO[-2:-1][["rear", "front"]].to_dict("list")),
    ],
)
def test_a_new_row_is_matched_by_name_or_else_by_position(row):
    expected = VAR.process.intercept + VAR.process.coefficients[0] @ TWO.iloc[-2]
    mean = VAR.update(row).forecast(1).mean
    assert_allclose(mean.loc["1974-12"], expected)


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (TWO[-2:].rename(columns={"rear": "back"}), "series front, rear, but has front, back"),
        (TWO[-2:]["front"], "series front, rear, but has front"),
        (TWO[-2:] * np.array([[1, np.nan], [1, 1]]), "'rear' is missing at 1974-11"),
    ],
)
def test_an_update_of_a_var_names_what_it_lacks(new, message):
    with pytest.raises(ts.InputError, match=message):
        VAR.update(new)


def test_an_update_leaves_a_vars_bootstrap_bands_alone():
    bands = (fit.impulse_response(2, draws=20, seed=0).to_frame() for fit in (VAR, VAR.update(TWO[-2:])))
    pd.testing.assert_frame_equal(*bands)


def test_a_state_space_update_crosses_a_skipped_date_and_smooths_it():
    fit = estimated(ts.StateSpace.local_level, ONE[:-3], VARIANCES)
    with pytest.warns(ts.CalendarWarning, match="1974-10"):
        updated = fit.update(ONE[-2:])
    mean, cov = condition(fit.model, ONE.mask(ONE.index == "1974-10"), "diffuse").smoothed
    assert_allclose(updated.smoothed_mean["level"], mean[:, 0])
    assert_allclose(updated.smoothed_cov, cov)


def test_an_update_stops_at_the_end_of_matrices_that_vary():
    run = ts.kalman_filter(ts.StateSpace(0.5, np.ones((4, 1, 1)), 1, 1), [1, 2, 3])
    with pytest.raises(ts.InputError, match="cover 4 dates"):
        run.update([4, 5])


def test_the_paths_of_an_average_have_its_t_tails_and_its_transform():
    average = ts.average_arima(ts.datasets.lynx()[:12], box_cox=0)
    upper = average.forecast(3).quantile(0.99)
    beyond = average.simulate(3, paths=50_000, seed=0).gt(upper, axis=0).mean(axis=1)
    assert_allclose(beyond, 0.01, atol=0.0018)  # four standard errors


@pytest.mark.parametrize("labels", [lambda index: index.date, lambda index: index.strftime("%Y-%m-%d")])
@pytest.mark.parametrize("columns", [["front", "rear"], ["front"]])
def test_a_row_keeps_its_own_date(labels, columns):
    table = TWO[columns].set_axis(labels(TWO.index.to_timestamp()))
    fit = ts.fit_var(table[:-1], 1)
    assert fit.update(table.iloc[-1]).to_json() == fit.update(table[-1:]).to_json()
    with pytest.raises(ts.InputError, match="already runs to"):
        fit.update(table.iloc[0])


def test_a_date_is_not_taken_for_the_name_of_a_series():
    with pytest.raises(ts.InputError, match="As a dict"):
        ts.fit_arima(ONE, (0, 1, 0)).update({"1980-01": 7.0})


def test_residuals_without_spread_are_not_resampled_or_tested_in_silence():
    fit = ts.fit_arima(np.arange(9.0), (0, 1, 0))
    with pytest.warns(ts.DegenerateWarning, match="spread"):
        fit.forecast(2, method="bootstrap")
    with pytest.raises(ts.InputError, match="all the same"):
        fit.residual_test()


def test_a_coefficient_costs_a_degree_of_freedom_though_the_variances_are_known():
    fit = ts.fit_state_space(lambda phi: ts.StateSpace(phi, 1, 0.2, 0), ts.datasets.lh() - 2.4, {"phi": 0.5})
    assert fit.residual_test(10).df == 9


def test_series_of_one_name_can_be_simulated():
    paths = ts.kalman_filter(common_level(1, 1), TWO[["front", "front"]]).simulate(1)
    assert list(paths) == [("front", 0), ("front", 0)]


def test_paths_past_the_range_of_a_transform_give_an_infinite_bound():
    fit = ts.fit_arima(np.random.default_rng(0).normal(size=50) ** 2 + 0.01, (1, 0, 0), box_cox=-0.5)
    with pytest.warns(ts.DegenerateWarning):
        table = fit.forecast(1, method="simulation", seed=0).to_frame()
    assert np.isposinf(table).iloc[0].tolist() == [True, False, True, False, True]
