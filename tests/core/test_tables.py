import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import tslit as ts
from tslit.core.results.latex import escape

Y = ts.datasets.lake_huron()
ESTIMATES = {
    "arima": lambda: ts.fit_arima(Y, (2, 0, 0)),
    "moments": lambda: ts.yule_walker(Y, 2),
    "gmm": lambda: ts.method_of_moments(Y, "normal"),
    "mle": lambda: ts.fit_mle(lambda mu: -((Y - 579 - mu) ** 2), {"mu": 1.0}),
    "state_space": lambda: ts.fit_state_space(lambda q: ts.StateSpace.local_level(0.1, q), Y, {"q": 1.0}),
    "var": lambda: ts.fit_var(pd.DataFrame({"a": Y, "b": Y[::-1].to_numpy()}), 1),
}


@pytest.mark.parametrize("name", ESTIMATES)
def test_every_estimate_has_pvalues_and_tables(name):
    fit = ESTIMATES[name]()
    table = fit.to_frame(0.9)
    assert_allclose(fit.pvalues, 2 * stats.norm.sf(abs(fit.params / fit.stderr)), atol=1e-300)
    assert list(table) == ["estimate", "stderr", "z", "pvalue", "lower", "upper"]
    assert_allclose(table["upper"], fit.params + stats.norm.ppf(0.95) * fit.stderr)
    assert [f"\n{each} & " in fit.to_latex() for each in fit.params.index] == [True] * len(table)
    assert list(ts.compare({"x": fit}).index[: len(table)]) == list(table.index)


def test_a_fixed_parameter_has_no_test():
    fit = ts.fit_arima(Y, (2, 0, 0), fixed={"ar2": -0.25})
    assert fit.pvalues.isna().tolist() == [False, True, False]
    assert r"ar2 & $-$0.2500 & fixed &  &  \\" in fit.to_latex()


def test_a_comparison_lines_up_parameters_and_shows_each_fits_own_figures():
    small, large = ts.fit_arima(Y, (1, 0, 1)), ts.fit_arima(Y, (2, 0, 0))
    table = ts.compare({"small": small, "large": large})
    assert list(table.index[:6]) == ["ar1", "ma1", "ar2", "mean", "observations", "log-likelihood"]
    assert table.loc["ar2"].tolist() == ["", f"{large.params['ar2']:.4f} ({large.stderr['ar2']:.4f})"]
    assert table.loc["AIC"].tolist() == [f"{small.aic:.2f}", f"{large.aic:.2f}"]


@pytest.mark.parametrize(
    "other",
    [
        lambda: ts.fit_arima(Y, (0, 1, 1)),
        lambda: ts.fit_arima(Y, (1, 0, 0), box_cox=0),
        lambda: ts.fit_arima(Y, (1, 0, 0), method="conditional"),
        lambda: ts.fit_arima(2 * Y, (1, 0, 0)),
        ESTIMATES["state_space"],
        ESTIMATES["gmm"],
    ],
)
def test_criteria_that_do_not_compare_are_left_out(other):
    assert "AIC" not in ts.compare({"a": ts.fit_arima(Y, (1, 0, 0)), "b": other()}).index


def test_names_stay_text():
    name = r"\input{x} 5% $a_b$ <b>&"
    fit = ts.fit_arima(Y, (0, 0, 0), regressors={name: np.arange(98)})
    table = ts.compare({name: fit})
    text = r"\textbackslash{}input\{x\} 5\% \$a\_b\$ \textless{}b\textgreater{}\&"
    assert (fit.to_latex().count(text), table.to_latex().count(text), table[:2].to_latex().count(text)) == (
        1,
        2,
        2,
    )
    assert r"\input" not in table.to_latex(caption="Fits")
    assert "<b>" not in table._repr_html_()
    assert "mathjax_ignore" in table._repr_html_()


@given(st.text(r"\{}$&#^_~%[*ab" + "\n\t"))
def test_no_special_character_is_left_bare(name):
    rest = re.sub(r"\\text\w+\{\}|\\[#$%&_{}]|\{[\[*]\}", "", escape(name))
    assert set(rest) <= set("ab ")


@pytest.mark.parametrize("given", [{}, [1], {"a": 1}])
def test_what_is_no_estimate_is_refused(given):
    with pytest.raises(ts.InputError, match="estimates"):
        ts.compare(given)


def test_the_criteria_of_general_likelihoods_are_left_out():
    assert "AIC" not in ts.compare({name: ESTIMATES["mle"]() for name in "ab"}).index


def test_an_estimate_on_a_bound_has_no_z_test():
    y = np.array([1.0, 2, 4, 5])
    fit = ts.fit_mle(
        lambda mu, v: -np.log(v) / 2 - (y - mu) ** 2 / (2 * v), {"mu": 5, "v": 1}, bounds={"mu": (4, None)}
    )
    with pytest.warns(ts.DegenerateWarning, match="mu. Such a parameter is on a bound"):
        assert re.search(r"^mu +4.0000 +on bound$", repr(fit), re.MULTILINE)
    assert fit.pvalues.isna().tolist() == [True, False]
    assert ts.compare({"fit": fit}).loc["mu", "fit"] == "4.0000 (on bound)"


def test_an_ma_root_on_the_unit_circle_has_no_z_test():
    fit = ts.fit_arima(np.random.default_rng(1).normal(size=60), (1, 1, 1))  # differenced once too often
    assert fit.params["ma1"] == pytest.approx(-1)
    assert fit.pvalues.isna().tolist() == [False, True]
    assert re.search(r"^ma1 +-1.0000 +[.\d]+$", repr(fit), re.MULTILINE)


def test_t_shocks_that_are_all_but_normal_are_on_a_bound():
    fit = ts.fit_arima(
        np.random.default_rng(0).uniform(size=200), (1, 0, 0), shocks="t", method="conditional"
    )
    with pytest.warns(ts.DegenerateWarning, match="nu. Such a parameter is on a bound"):
        assert re.search(r"^nu +1000.0 +on bound$", repr(fit), re.MULTILINE)


def test_the_summary_gives_the_intercept_of_the_regression_on_lags():
    y = ts.datasets.lake_huron().to_numpy()
    printed = re.search(r"intercept (\S+)", repr(ts.fit_arima(y, (1, 0, 0), method="conditional")))
    assert float(printed[1]) == pytest.approx(np.polyfit(y[:-1], y[1:], 1)[1], rel=1e-3)
    assert "intercept" in repr(ts.yule_walker(y, 1))
    assert "intercept" not in repr(ts.fit_arima(y, (1, 1, 0)))
