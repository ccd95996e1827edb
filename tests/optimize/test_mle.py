import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import tslit as ts

Y = np.random.default_rng(0).gamma(3, size=200)
N, POSITIVE = len(Y), {"sigma": (0, None)}


def normal(y):
    return lambda mu, sigma: -np.log(2 * np.pi) / 2 - np.log(sigma) - ((y - mu) / sigma) ** 2 / 2


def fit_normal(y=Y, bounds=POSITIVE, **options):
    return ts.fit_mle(normal(y), {"mu": 0, "sigma": 1}, bounds=bounds, **options)


@pytest.mark.parametrize("scale", [1e-8, 1e-3, 1, 1e4, 1e9])
@pytest.mark.parametrize("bounds", [POSITIVE, None])
def test_the_normal_estimates_from_a_start_in_the_wrong_units(scale, bounds):
    fit = fit_normal(Y * scale, bounds)
    assert fit.converged
    assert_allclose(fit.params / scale, [Y.mean(), Y.std()], rtol=1e-5)
    assert_allclose(fit.stderr / scale, Y.std() / np.sqrt([N, 2 * N]), rtol=1e-4)
    assert_allclose(fit.aic, N * (np.log(2 * np.pi * Y.var() * scale**2) + 1) + 4)


def test_outer_product_and_sandwich_have_their_closed_forms():
    z = (Y - Y.mean()) / Y.std()
    scores = np.column_stack([z, z**2 - 1]) / Y.std()
    outer, bread = scores.T @ scores, np.diag(Y.var() / np.array([N, 2 * N]))
    assert_allclose(fit_normal(errors="outer_product").cov, np.linalg.inv(outer), rtol=1e-4)
    assert_allclose(fit_normal(errors="sandwich").cov, bread @ outer @ bread, rtol=1e-4)


def test_a_student_t_agrees_with_scipy():
    y = 0.01 * np.random.default_rng(1).standard_t(4, 1000)
    start, bounds = {"nu": 10, "mu": 0, "sigma": 1}, {"nu": (1, 200), "sigma": (0, None)}
    fit = ts.fit_mle(lambda nu, mu, sigma: stats.t.logpdf(y, nu, mu, sigma), start, bounds=bounds)
    assert_allclose((fit.params - np.array(stats.t.fit(y))) / fit.stderr, 0, atol=2e-3)


def test_the_profile_interval_of_a_mean_has_its_closed_form():
    fit, cutoff = fit_normal(), stats.chi2.ppf(0.9, 1)
    reach = Y.std() * np.sqrt(np.expm1(cutoff / N))
    assert_allclose(fit.profile_interval("mu", 0.9), Y.mean() + np.array([-reach, reach]), rtol=1e-6)
    profile = fit.profile("mu", [Y.mean() + reach, Y.mean()])
    assert profile.index.tolist() == [Y.mean() + reach, Y.mean()]
    assert_allclose(profile, fit.loglik - np.array([cutoff / 2, 0]))


def test_a_maximum_on_a_bound():
    fit = ts.fit_mle(normal(Y), {"mu": 4, "sigma": 1}, bounds={"mu": (3.2, None)} | POSITIVE)
    assert fit.converged
    assert fit.params["mu"] == 3.2
    with pytest.warns(ts.DegenerateWarning, match="for mu\\."):
        assert fit.stderr.isna().tolist() == [True, False]
    assert "on a bound" in repr(fit)
    upper = optimize.brentq(
        lambda mu: N * np.log(np.mean((Y - mu) ** 2) / np.mean((Y - 3.2) ** 2)) - 3.841459, 3.2, 9
    )
    assert_allclose(fit.profile_interval("mu"), [3.2, upper], rtol=1e-6)


def test_a_start_on_a_bound_is_left():
    assert_allclose(
        fit_normal(bounds={"mu": (0, 9), "sigma": (1, None)}).params, [Y.mean(), Y.std()], rtol=1e-5
    )


def test_parameters_that_are_not_identified_are_named():
    fit = ts.fit_mle(lambda a, b, sigma: normal(Y)(a + b, sigma), {"a": 0, "b": 1, "sigma": 1})
    with pytest.warns(ts.DegenerateWarning, match="for a, b\\."):
        assert_allclose(fit.stderr["sigma"], Y.std() / np.sqrt(2 * N), rtol=1e-4)


@pytest.mark.parametrize("errors", ["hessian", "outer_product", "sandwich"])
def test_a_ridge_that_bends_is_not_identified_either(errors):
    def logdensities(mu, a, b):
        variance = a * b**2
        return -(np.log(variance) + (Y[:8] - mu) ** 2 / variance) / 2

    fit = ts.fit_mle(logdensities, {"mu": 3, "a": 2, "b": 1}, errors=errors)
    with pytest.warns(ts.DegenerateWarning, match="for a, b\\."):
        assert fit.stderr["mu"] > 0


def test_a_likelihood_without_a_maximum_warns():
    with pytest.warns(ts.ConvergenceWarning):
        assert not ts.fit_mle(lambda a: np.where(a < 2, a * Y, np.nan), {"a": 1}).converged


def test_wald_ratio_and_delta_have_their_closed_forms():
    full = fit_normal()
    restricted = ts.fit_mle(normal(Y), {"mu": 2.8, "sigma": 1}, bounds={"mu": (2.8, 2.8)})
    distance = (Y.mean() - 2.8) ** 2 / Y.var()
    assert restricted.stderr["mu"] == 0
    for null in ({"mu": 2.8}, lambda mu: 2 * mu - 5.6):
        assert_allclose(ts.wald_test(full, null).statistic, N * distance, rtol=1e-3)
    ratio = ts.likelihood_ratio_test(restricted, full)
    assert_allclose([ratio.df, ratio.pvalue], [1, stats.chi2.sf(N * np.log1p(distance), 1)], rtol=1e-6)
    variance = ts.delta_method(full, lambda sigma: sigma**2).loc[0]
    assert_allclose(variance, [Y.var(), Y.var() * np.sqrt(2 / N)], rtol=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.fit_mle(normal(Y), {"mu": 0}), "cannot take them"),
        (lambda: ts.fit_mle(normal(Y), [0, 1]), "map names"),
        (lambda: ts.fit_mle(normal(Y), {"mu": 0, "sigma": -1}), "not finite at the start"),
        (lambda: ts.fit_mle(lambda mu: -(mu**2), {"mu": 1}), "each observation"),
        (lambda: fit_normal(bounds={"sigma": (2, None)}), "outside its bounds"),
        (lambda: fit_normal(bounds={"s": (0, 1)}), "'s'"),
        (lambda: ts.wald_test(fit_normal(), {"nu": 0}), "not nu"),
        (lambda: ts.wald_test(fit_normal(), lambda mu: [mu, 2 * mu]), "repeats"),
        (lambda: ts.likelihood_ratio_test(fit_normal(), fit_normal()), "fewer parameters"),
        (lambda: ts.likelihood_ratio_test(fit_normal(Y[1:]), fit_normal()), "199 and 200"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()
