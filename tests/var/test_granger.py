import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tslit as ts

NOISE = np.random.default_rng(0).normal(size=(30, 3))


def squares(y, p, lagged, explained):
    """The residuals' sums of squares and products, with p lags of some columns as the regressors."""
    X = np.column_stack([np.ones(len(y) - p), *(y[p - i : -i, lagged] for i in range(1, p + 1))])
    e = y[p:, explained] - X @ np.linalg.lstsq(X, y[p:, explained])[0]
    return e.T @ e


def test_the_f_form_compares_two_regressions():
    full, restricted = squares(NOISE, 4, [0, 1, 2], 1), squares(NOISE, 4, [1, 2], 1)
    F = (restricted - full) / 4 / (full / 13)
    test = ts.fit_var(NOISE, 4).granger(0, 1, test="f")
    assert_allclose([test.statistic, test.pvalue], [F, stats.f.sf(F, 4, 13)])
    assert (test.df, test.df_denominator) == (4, 13)
    assert "df 4, 13" in repr(test)


def test_one_regressor_in_two_equations_has_the_exact_f_of_wilks_lambda():
    full, restricted = (np.linalg.det(squares(NOISE, 1, each, [1, 2])) for each in ([0, 1, 2], [1, 2]))
    F = (restricted / full - 1) * 24 / 2
    assert_allclose(ts.fit_var(NOISE, 1).granger(0, [1, 2], test="f").pvalue, stats.f.sf(F, 2, 24))


@pytest.mark.filterwarnings("ignore::tslit.TslitWarning")
@pytest.mark.parametrize("effect", [1, [1, 2]])
def test_only_the_f_form_keeps_its_size_in_a_short_sample(effect):
    fits = [ts.fit_var(y, 4) for y in np.random.default_rng(1).normal(size=(300, 30, 3))]
    chi2, f = (sum(fit.granger(0, effect, test).pvalue < 0.05 for fit in fits) for test in ("chi2", "f"))
    assert 0 < f <= stats.binom.ppf(0.995, 300, 0.05) < chi2


def test_the_chi_square_form_warns_in_a_short_sample():
    with pytest.warns(ts.InferenceWarning, match='13 residual degrees.* test="f"'):
        ts.fit_var(NOISE, 4).granger(0, 1)


@pytest.mark.parametrize("test", ["chi2", "f"])
def test_a_random_walk_is_named_although_the_estimate_is_stable(test):
    y = np.random.default_rng(3).normal(size=(200, 2))
    fit = ts.fit_var({"walk": y[:, 0].cumsum(), "noise": y[:, 1]}, 1)
    with pytest.warns(ts.InferenceWarning, match=r"unit root in 'walk'\."):
        fit.granger("walk", "noise", test)


def test_an_unknown_form_is_refused():
    with pytest.raises(ts.InputError, match="chi2"):
        ts.fit_var(NOISE, 1).granger(0, 1, test="wald")
