import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import tslit as ts

DATA = ts.datasets.ccapm_monthly()
GROWTH, RETURNS = DATA["cons_ratio"], DATA[["stock_return", "tbill_return"]]
START = {"beta": 1.0, "gamma": 1.0}


@pytest.mark.parametrize("unit", [1e-50, 1, 1e50])
def test_the_normal_distribution(unit):
    y = unit * np.array([1, -0.5, 0.3, 2, 1.1, -0.7])
    fit, d = ts.method_of_moments(y, "normal", hac_lags=0), y - y.mean()
    assert_allclose(fit.params, [y.mean(), y.var()], rtol=1e-12)
    assert_allclose(fit.cov, np.cov(d, d**2, ddof=0) / 6, rtol=1e-6)


def test_the_beta_distribution_recovers_its_parameters():
    fit = ts.method_of_moments(np.random.default_rng(0).beta(2, 5, 20_000), "beta")
    assert ((fit.params - [2, 5]).abs() < 3 * fit.stderr).all()
    assert (fit.stderr < 0.06).all()


def test_the_t_distribution_has_the_delta_methods_error():
    y = np.random.default_rng(0).standard_t(7, 2000)
    fit, m2 = ts.method_of_moments(y, "t", hac_lags=0), np.mean(y**2)
    assert_allclose(fit.params["nu"] / (fit.params["nu"] - 2), m2)
    assert_allclose(fit.stderr, 2 / (m2 - 1) ** 2 * np.std(y**2) / np.sqrt(2000), rtol=1e-5)
    with pytest.warns(ts.DegenerateWarning, match="fourth moment"):
        ts.method_of_moments(2 * y, "t")


def test_euler_conditions_use_only_earlier_rows():
    error = 0.99 * RETURNS.mul(GROWTH**-3, axis=0) - 1
    known = pd.concat([DATA["inflation"].shift(i).rename(f"inflation(t-{i})") for i in (1, 2)], axis=1)
    found = ts.euler_moments(GROWTH, RETURNS, DATA["inflation"], lags=2)(0.99, 3)
    pd.testing.assert_frame_equal(found, ts.instrument(error, known).iloc[2:])
    assert_allclose(found["tbill_return * inflation(t-2)"], (error["tbill_return"] * known.iloc[:, 1])[2:])
    assert_allclose(ts.euler_moments(GROWTH.tolist(), RETURNS.to_numpy(), lags=0)(0.99, 3), error)


def test_rows_out_of_order_are_sorted_before_lagging():
    with pytest.warns(ts.CalendarWarning, match="sorted"):
        moments = ts.euler_moments(GROWTH[::-1], RETURNS[::-1])
    pd.testing.assert_frame_equal(moments(1, 2), ts.euler_moments(GROWTH, RETURNS)(1, 2))


def test_a_lognormal_economy_is_recovered():
    rng, beta, gamma = np.random.default_rng(0), 0.97, 3
    c = ts.ARMA([0.5], sigma2=0.02**2).simulate(5001, seed=rng).to_numpy()
    safe = np.exp(gamma * 0.5 * c[:-1] - (gamma * 0.02) ** 2 / 2) / beta
    fit = ts.fit_gmm(ts.euler_moments(np.exp(c[1:]), safe), {"beta": 1, "gamma": 1}, hac_lags=0)
    assert ((fit.params - [beta, gamma]).abs() < 3 * fit.stderr).all()
    assert fit.stderr["gamma"] < 0.2


def euler_by_hand(beta, gamma):
    c, X = GROWTH.to_numpy(), RETURNS.to_numpy()
    z, e = np.column_stack([np.ones(len(c)), c, X])[:-1], beta * c[1:, None] ** -gamma * X[1:] - 1
    return np.hstack([e[:, [0]] * z, e[:, [1]] * z])


@pytest.mark.parametrize("moments", [ts.euler_moments(GROWTH, RETURNS), euler_by_hand])
@pytest.mark.parametrize("start", [START, {"beta": 0.9, "gamma": 30.0}])
def test_nearly_collinear_instruments_do_not_mislead_the_default_fit(moments, start):
    x = [1.0, 1.0]
    for _ in range(12):  # iterated GMM by SciPy
        root = np.linalg.cholesky(np.cov(euler_by_hand(*x).T, ddof=0))
        found = optimize.least_squares(
            lambda x, root=root: np.linalg.solve(root, euler_by_hand(*x).mean(axis=0)),
            x,
            "3-point",
            ftol=1e-14,
        )
        x = found.x
    fit = ts.fit_gmm(moments, start, hac_lags=0)
    assert_allclose(x[1], 0.1886, atol=1e-4)
    assert_allclose((fit.params - x) / fit.stderr, 0, atol=1e-3)
    assert_allclose(fit.j_test.statistic, 717 * 2 * found.cost, rtol=1e-3)
    assert "nearly collinear" in repr(fit)


@pytest.mark.filterwarnings("ignore::tslit.InferenceWarning")  # at so large a gamma the slopes are noisy
def test_automatic_lags_are_chosen_at_the_first_step_that_is_kept():
    moments = ts.euler_moments(GROWTH, RETURNS)
    fit = ts.fit_gmm(moments, START)
    assert abs(fit.params["gamma"]) < 1
    assert fit.hac_lags > ts.fit_gmm(moments, START, weighting="identity").hac_lags


@pytest.mark.filterwarnings("ignore::tslit.InferenceWarning")  # at so large a gamma the slopes are noisy
def test_a_first_weight_that_misleads_is_obeyed_and_noted():
    fit = ts.fit_gmm(euler_by_hand, START, first_weight="identity", hac_lags=0)
    assert round(fit.params["gamma"]) == 48
    assert "S changed greatly" in repr(fit)


def test_collinear_conditions_keep_a_first_step_that_was_near_enough():
    moments = ts.euler_moments(GROWTH, RETURNS["stock_return"])
    fit = ts.fit_gmm(moments, START, hac_lags=0)
    assert_allclose(
        fit.params, ts.fit_gmm(moments, START, first_weight="identity", hac_lags=0).params, rtol=0.01
    )
    assert "Note" not in repr(fit)


def test_the_default_fit_is_reliable_where_the_euler_equation_holds():
    rng, outcomes = np.random.default_rng(0), []
    for _ in range(60):
        c = ts.ARMA([0.5], sigma2=0.004**2).simulate(719, seed=rng).to_numpy()
        safe = np.exp(c[:-1] - 0.008**2 / 2)  # beta is 1 and gamma is 2
        risky = rng.lognormal(-(0.04**2) / 2, 0.04, 718) * np.exp(2 * c[1:])
        fit = ts.fit_gmm(ts.euler_moments(np.exp(c[1:]), np.column_stack([risky, safe])), START, hac_lags=0)
        outcomes.append([(fit.params["gamma"] - 2) / fit.stderr["gamma"], fit.j_test.statistic])
    z, J = np.transpose(outcomes)
    assert_allclose(np.sqrt(np.mean(z**2)), 1, atol=0.3)  # three standard errors
    assert_allclose(J.mean(), 6, atol=1.4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.method_of_moments([0.5, -0.5, 0.1], "t"), "above 1"),
        (lambda: ts.method_of_moments([0.5, 1.5, 0.1], "beta"), "between 0 and 1"),
        (lambda: ts.method_of_moments([2, 2, 2], "normal"), "not all the same"),
        (lambda: ts.method_of_moments([1, None, 2, 3], "normal"), "missing"),
        (lambda: ts.method_of_moments([1, 2, 3], "gamma"), "'beta'"),
        (lambda: ts.instrument([1, 2, 3], [1, 2]), "3 rows"),
        (lambda: ts.instrument(GROWTH[1:], GROWTH[:-1]), "other labels"),
        (lambda: ts.euler_moments(GROWTH - 1, RETURNS), "growth is .* gross rate"),
        (lambda: ts.euler_moments(RETURNS, RETURNS), "one series"),
        (lambda: ts.euler_moments(GROWTH, RETURNS.mask(GROWTH["1980-01"] == GROWTH)), "missing at 1980-01"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()


def test_the_computed_inverse_of_an_ill_conditioned_covariance_is_a_weight():
    W = np.linalg.inv(np.cov(euler_by_hand(1.0, 0.2).T))
    symmetric = ts.fit_gmm(euler_by_hand, START, weighting=(W + W.T) / 2, hac_lags=0)
    W = W * (1 + 1e-7 * np.sign(np.subtract.outer(range(8), range(8))))  # rounding, the same on any machine
    fit = ts.fit_gmm(euler_by_hand, START, weighting=W, hac_lags=0)
    assert_allclose(fit.params, symmetric.params, rtol=1e-4)
    with pytest.raises(ts.InputError, match="not symmetric"):
        ts.fit_gmm(euler_by_hand, START, weighting=np.triu(W), hac_lags=0)
