import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tslit as ts
from tslit.sample import dickey_fuller, kpss

CASES = json.loads((Path(__file__).parents[1] / "reference/unit_roots.json").read_text())["cases"]


@pytest.mark.parametrize("name", CASES)
def test_both_tests_agree_with_statsmodels_in_any_units(name):
    y = getattr(ts.datasets, name)() * 1e-170
    for trend, expected in CASES[name]["adf"].items():
        test = ts.adf(y, trend=trend)
        assert_allclose([test.statistic, test.pvalue, test.lags], expected, rtol=1e-7)
    for trend, expected in CASES[name]["kpss"].items():
        assert_allclose(ts.kpss(y, 5, trend=trend).statistic, expected)


@pytest.mark.parametrize(
    ("trend", "points"),
    [("constant", [-3.43, -2.86, -2.57]), ("none", [-2.57, -1.94, -1.62]), ("trend", [-3.96, -3.41, -3.13])],
)
def test_the_dickey_fuller_critical_values(trend, points):
    assert_allclose(
        [dickey_fuller.pvalue(x, trend) for x in points], [0.01, 0.05, 0.1], rtol=0.02
    )  # two decimals


@pytest.mark.parametrize("terms", [1, 2])
def test_the_kpss_law_is_that_of_the_quadratic_form(terms):
    n = 400
    X = np.arange(n)[:, None] ** np.arange(terms)
    sums = np.tri(n) @ (np.eye(n) - X @ np.linalg.pinv(X)) / n
    weights = np.linalg.svd(sums, compute_uv=False) ** 2
    u = np.linspace(1e-6, 40_000, 20_001)[:, None]  # Imhof's inversion of the characteristic function
    for eta in (0.03, 0.15, 0.46):
        angle = (np.arctan(weights * u).sum(axis=1) - eta * u[:, 0]) / 2
        integrand = np.sin(angle) / u[:, 0] * np.exp(-np.log1p((weights * u) ** 2).sum(axis=1) / 4)
        assert_allclose(kpss.pvalue(eta, terms), 0.5 + np.trapezoid(integrand, u[:, 0]) / np.pi, atol=1e-4)


def test_the_kpss_p_value_is_not_clipped():
    assert 0 < kpss.pvalue(20, 1) < kpss.pvalue(5, 1) < 1e-10
    assert_allclose(kpss.pvalue(0.0021, 2), 1)


@pytest.mark.parametrize("test", ["adf", "kpss", "ljung_box", "box_pierce"])
def test_the_size_is_near_five_percent_with_gaps(test):
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(400):
        y = rng.normal(size=400).cumsum() if test == "adf" else rng.normal(size=400)
        pvalues.append(getattr(ts, test)(np.where(rng.random(400) < 0.15, np.nan, y), 3).pvalue)
    low, high = stats.binom.interval(0.999, 400, 0.05)
    assert low <= np.sum(np.array(pvalues) < 0.05) <= high


@pytest.mark.parametrize("test", [ts.adf, ts.kpss])
@pytest.mark.parametrize("y", [[0.1] * 30, 1e9 + 0.1 * np.arange(60), [1.0, 3.0, 2.0]])
def test_data_without_noise_or_length_are_refused(test, y):
    with pytest.raises(ts.InputError, match=r"no noise|Too few"):
        test(y, trend="trend")


@pytest.mark.parametrize("y", [np.arange(50.0), np.tile([1.0, 5, 2], 20), 0.9 ** np.arange(50)])
def test_an_exact_pattern_has_no_t_ratio(y):
    with pytest.raises(ts.InputError, match="no noise"):
        ts.adf(y)


@pytest.mark.parametrize("trend", ["none", "constant", "trend"])
def test_the_default_adf_test_keeps_its_size_in_a_short_sample(trend):
    walks = np.random.default_rng(1).normal(size=(500, 25)).cumsum(axis=1)
    low, high = stats.binom.interval(0.999, 500, 0.05)
    assert low <= sum(ts.adf(y, trend=trend).pvalue < 0.05 for y in walks) <= high


@pytest.mark.parametrize("terms", [0, 1, 2])
def test_the_simulated_ratios_are_those_of_the_test_itself(terms):
    walks = np.random.default_rng(0).standard_normal((20, 30)).cumsum(axis=1)
    most = dickey_fuller.most_lags(np.ones(30, bool), terms)
    expected = [ts.textbook.adf_regression(y, ts.textbook.adf_lags(y, most, terms), terms)[0] for y in walks]
    assert_allclose(dickey_fuller.null_ratios(30, most, terms)[:20], expected)


@pytest.mark.parametrize("trend", ["constant", "trend"])
def test_kpss_warns_when_the_lags_decide_the_statistic(trend):
    y = np.random.default_rng(0).normal(size=13)
    with pytest.warns(ts.InferenceWarning, match="12 lags and 13 observations"):
        assert_allclose(ts.kpss(y, 12, trend=trend).statistic, 1 / 2)
    assert ts.kpss(y[:5], trend=trend).lags == 0  # the default stays within the limit
