"""The roads to the likelihood, the estimators that follow them, and profiles."""

import dense
import numpy as np
import pytest
from dense import Y6
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from r_cases import R, fit_like
from scipy import optimize, stats
from strategies import processes, seeds

import tslit as ts
from tslit.arima.likelihood.conditional import backcast_shocks

LAKE = ts.datasets.lake_huron()


@pytest.mark.parametrize("method", ["exact", "dense", "innovations"])
def test_textbook_values(method):
    for ar, ma, value in (
        ([0.6], [], -9.661716292222),
        ([], [0.5], -9.128064360986),
        ([0.6], [0.4], -9.751305915407),
    ):
        assert_allclose(ts.arma_loglik(ts.ARMA(ar, ma, 2), Y6, method), value, atol=1e-11, rtol=0)


@given(processes(ma_high=1.5), seeds, st.sampled_from([1, 2, 30]))
def test_all_exact_roads_agree(x, seed, n):
    y = x.simulate(n, seed=seed)
    for method in ["exact", "dense", "innovations"] + ["autoregression"] * (len(x.ma) == 0):
        assert_allclose(ts.arma_loglik(x, y, method), dense.loglik(x, y), atol=1e-9, rtol=0)


def test_gaps_and_a_process_that_is_not_causal():
    y = ts.datasets.presidents()
    for method in ("exact", "dense"):
        value = ts.arma_loglik(ts.ARMA([1.25], [0.3], 125, 56), y, method)
        assert_allclose(value, dense.loglik(ts.ARMA([0.8], [0.3], 80, 56), y))


def test_conditional_likelihoods_by_hand():
    x, y = ts.ARMA([1.5], [0.5], 2), [1.0, 2.0, 4.0]
    assert_allclose(ts.arma_loglik(x, y, "conditional"), stats.norm.logpdf([0.5, 0.75], scale=2**0.5).sum())
    assert_allclose(ts.arma_loglik(x, y, "conditional_at_mean", nu=4), stats.t.logpdf([1, 0, 1], 4).sum())


@pytest.mark.parametrize("name", R["conditional"])
def test_conditional_estimates_agree_with_r(name):
    case = R["conditional"][name]
    fit, _ = fit_like(case, method="conditional", starts=1)
    assert_allclose((fit.params - case["params"]) / case["stderr"], 0, atol=2e-3)
    assert_allclose(fit.sigma2, case["sigma2"], rtol=1e-6)


@pytest.mark.parametrize("method", ["conditional", "conditional_at_mean"])
def test_a_conditional_fit_reports_its_own_likelihood(method):
    fit = ts.fit_arima(LAKE, (2, 0, 1), method=method)
    assert fit.nobs == (96 if method == "conditional" else 98)
    assert_allclose(fit.loglik, ts.arma_loglik(fit.process, LAKE, method))


@pytest.mark.parametrize("phi", [0.5, 0.99, 0.999])
def test_backcasts_that_are_slow_to_die_out_still_give_the_exact_sum_of_squares(phi):
    w = np.array(Y6) + 10
    first = (1 - phi**2) * w[0] ** 2
    exact = first + np.sum((w[1:] - phi * w[:-1]) ** 2)
    shocks = backcast_shocks(np.array([phi]), np.ones(1), w)
    # All that may be lost is the share of the first term that lies beyond the 220 backcasts.
    assert_allclose(shocks @ shocks, exact - first * phi**440)


@pytest.mark.parametrize("method", ["unconditional", "backcast"])
def test_least_squares_minimises_the_dense_quadratic_form(method):
    def squares(b):
        w = LAKE.to_numpy() - b[2]
        return w @ np.linalg.solve(dense.covariance(ts.ARMA(b[:1], b[1:2]), 98), w)

    best = optimize.minimize(
        squares, [0.7, 0.3, 579], method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9}
    )
    fit = ts.fit_arima(LAKE, (1, 0, 1), method=method)
    assert_allclose(fit.params, best.x, atol=1e-4)
    assert_allclose(fit.sigma2, best.fun / (98 - 2))
    assert_allclose(fit.loglik, dense.loglik(fit.process, LAKE))


@pytest.mark.parametrize("method", ["conditional", "unconditional", "backcast"])
@pytest.mark.filterwarnings("ignore::tslit.ConvergenceWarning")
def test_a_fit_driven_to_the_unit_circle_can_still_forecast(method):
    y = np.sin(0.7 * np.arange(34))
    fit = ts.fit_arima(y[:30], (2, 1, 1), (0, 0, 1), period=4, method=method)
    assert np.isfinite(fit.loglik)
    assert fit.residuals.count() == 29
    assert_allclose(fit.forecast(4).mean, y[30:], atol=0.01)


def test_student_shocks_are_recovered():
    shocks = np.random.default_rng(0).standard_t(5, 3000) * np.sqrt(3 / 5)
    y = 1e6 * (3 + (1 - 0.6 * ts.L).solve((1 + 0.3 * ts.L).apply(shocks)[1:]))
    fit = ts.fit_arima(y, (1, 0, 1), method="conditional", shocks="t")
    assert fit.converged
    assert (abs(fit.params - [0.6, 0.3, 3e6, 5]) < 3 * fit.stderr).all()
    nu = fit.params["nu"]
    assert_allclose(fit.loglik, ts.arma_loglik(fit.process, y, "conditional", nu=nu))
    forecast = fit.forecast(1)
    width = stats.t.ppf(0.995, nu) * np.sqrt(1 - 2 / nu) * forecast.stderr
    assert_allclose(forecast.interval(0.99).upper, forecast.mean + width)
    assert (
        ts.fit_arima(y, (1, 0, 1), method="conditional", shocks="t", fixed={"nu": 30}).loglik
        < fit.loglik - 10
    )


def test_the_asymptotic_covariance():
    expected = [[0.984064, -0.666624], [-0.666624, 1.291584]]
    assert_allclose(ts.ARMA([0.6], [0.4]).asymptotic_cov(), expected)
    x = ts.ARMA([0.5, -0.3], np.convolve([1, 0.4], [1, 0, 0, 0, -0.6])[1:])
    fit = ts.fit_arima(x.simulate(40_000, seed=0), (2, 0, 1), (0, 0, 1), period=4, starts=1)
    assert_allclose(fit.nobs * fit.asymptotic_cov, fit.nobs * fit.cov.iloc[:4, :4], atol=0.05, rtol=0.05)


@pytest.mark.parametrize("name", ["ar1", "ma1", "mean"])
def test_a_profile_interval_ends_where_the_ratio_test_rejects(name):
    fit = ts.fit_arima(LAKE, (1, 0, 1), box_cox=0)
    for end in fit.profile_interval(name, 0.9):
        held = ts.fit_arima(LAKE, (1, 0, 1), box_cox=0, fixed={name: end})
        assert_allclose(ts.likelihood_ratio_test(held, fit).pvalue, 0.1, atol=1e-4)


def test_a_profile_interval_stops_at_the_unit_circle():
    fit = ts.fit_arima(np.random.default_rng(1).normal(size=60), (0, 1, 1))
    assert_allclose(fit.profile_interval("ma1")["lower"], -1, atol=1e-5)
    assert "unit circle" in repr(fit)
    assert fit.stderr["ma1"] > 0.01


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.fit_arima(ts.datasets.presidents(), (1, 0, 0), method="conditional"), "gaps"),
        (lambda: ts.fit_arima(LAKE, (1, 0, 0), shocks="t"), "method='conditional'"),
        (lambda: ts.fit_arima(LAKE, (1, 0, 0), method="backcast").profile_interval("ar1"), "no profile"),
        (lambda: ts.arma_loglik(ts.ARMA([1]), Y6), "unit root"),
        (lambda: ts.arma_loglik(ts.ARMA(ma=[0.5]), Y6, "autoregression"), "no MA part"),
        (lambda: ts.ARMA([0.5], [-0.5]).asymptotic_cov(), "share a factor"),
    ],
)
def test_what_does_not_exist_is_refused(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()
