import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import tslit as ts

CASES = json.loads((Path(__file__).parents[1] / "reference/var.json").read_text())["cases"]
GROWTH = 100 * np.log(ts.datasets.west_german_macro()).diff().dropna()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["set"])
def test_against_statsmodels(case):
    columns = case["columns"]
    y = np.log(getattr(ts.datasets, case["set"])()[columns]).diff()
    fit, search = ts.fit_var(y, case["p"]), ts.fit_var(y, max_p=6).search
    found = {
        "params": fit.params,
        "stderr": fit.stderr,
        "cov": fit.process.cov,
        "loglik": fit.loglik,
        "forecast": fit.forecast(3).mean,
        "mse": fit.forecast(3).cov,
        "plain": fit.impulse_response(3, orthogonal=False).values,
        "cumulative": fit.impulse_response(3, cumulative=True).values,
        "shares": fit.variance_decomposition(3).values,
        "autocovariance": fit.process.autocovariance(3),
        "granger": fit.granger(columns[1], [columns[0], columns[2]]).statistic,
        "portmanteau": fit.residual_test(12).statistic,
        "portmanteau_p": fit.residual_test(12).pvalue,
    }
    for name, values in found.items():
        assert_allclose(np.ravel(values), case[name], rtol=1e-7, atol=1e-15, err_msg=name)
    # statsmodels divides by the number of dates, and leaves out what all orders share.
    assert_allclose(np.diff(search["bic"]) / (len(y) - 7), np.diff(case["bic"]))


def test_granger_is_the_wald_test_on_the_named_parameters():
    fit = ts.fit_var(GROWTH, 2)
    zeros = {f"consumption:{name}(t-{i})": 0 for name in ("income", "investment") for i in (1, 2)}
    wald, granger = ts.wald_test(fit, zeros), fit.granger(["income", "investment"], "consumption")
    assert_allclose([granger.statistic, granger.df], [wald.statistic, wald.df])
    assert_allclose(np.diag(fit.cov), fit.stderr**2)


def test_each_row_of_the_search_is_a_fit_to_the_common_dates():
    fit = ts.fit_var(GROWTH, max_p=4, criterion="aic")
    for p, row in fit.search.iterrows():
        alone = ts.fit_var(GROWTH.iloc[4 - p :], p)
        assert_allclose(row, [getattr(alone, name) for name in row.index])
    assert fit.order == fit.search["aic"].idxmin()
    assert fit.nobs == len(GROWTH) - fit.order


def test_one_series_has_the_usual_aicc():
    fit = ts.fit_var(GROWTH["income"], 2)
    assert_allclose(fit.aicc, fit.aic + 2 * 4 * 5 / (fit.nobs - 5))


@pytest.mark.parametrize("criterion", ["aic", "aicc", "bic", "hqic"])
def test_short_wide_noise_gets_no_lags(criterion):
    fit = ts.fit_var(np.random.default_rng(1).normal(size=(30, 6)), criterion=criterion)
    assert fit.order == 0
    assert_allclose(fit.forecast(2).cov[1], fit.residuals.cov())
    assert fit.impulse_response(1, draws=3, seed=0).draws[:, 1].max() == 0


def test_units_and_origins_do_not_matter():
    scale, shift = np.array([1e-40, 1e30, 1.0]), np.array([0, 0, 1e7])
    fit, other = ts.fit_var(GROWTH), ts.fit_var(GROWTH * scale + shift)
    assert fit.order == other.order > 0
    assert_allclose((other.forecast(3).mean - shift) / scale, fit.forecast(3).mean, rtol=1e-6)
    assert_allclose(other.residual_test().pvalue, fit.residual_test().pvalue, rtol=1e-6)
    assert_allclose(*(each.granger("income", "investment").pvalue for each in (fit, other)), rtol=1e-6)
    draws = [each.impulse_response(2, draws=5, seed=0).draws for each in (fit, other)]
    assert_allclose(draws[1] / scale[:, None], draws[0], atol=1e-6)


@pytest.mark.parametrize("orthogonal", [True, False])
def test_a_bootstrap_draw_is_a_fit_to_a_rebuilt_sample(orthogonal):
    fit, options = ts.fit_var(GROWTH, 2), {"orthogonal": orthogonal, "cumulative": True}
    x, N = fit.process, fit.nobs
    pool, y = fit.residuals.dropna().to_numpy() * np.sqrt(N / (N - 7)), list(GROWTH.to_numpy()[:2])
    for pick in np.random.default_rng(3).integers(N, size=N):
        y.append(x.intercept + x.coefficients[0] @ y[-1] + x.coefficients[1] @ y[-2] + pool[pick])
    expected = ts.fit_var(y, 2).impulse_response(4, **options).values
    assert_allclose(fit.impulse_response(4, draws=300, seed=3, **options).draws[0], expected, atol=1e-10)


def test_bands_cover_and_tests_have_their_size():
    x, rng = ts.VAR([[0.5, 0.0], [0.3, 0.4]], [[1, 0.5], [0.5, 1]]), np.random.default_rng(0)
    truth, outcomes = x.impulse_response(2).to_frame().loc[1, 0, 2].item(), []
    for _ in range(200):
        fit = ts.fit_var(x.simulate(300, seed=rng), 1)
        lower, upper = fit.impulse_response(2, draws=99, seed=rng).interval(0.8).loc[1, 0, 2]
        outcomes.append(
            [not lower < truth < upper, fit.granger(1, 0).pvalue < 0.2, fit.residual_test().pvalue < 0.2]
        )
    assert_allclose(np.mean(outcomes, axis=0), 0.2, atol=0.085)  # three standard errors


def test_results_keep_names_and_dates():
    fit = pickle.loads(pickle.dumps(ts.fit_var(GROWTH.reindex(ts.datasets.west_german_macro().index), 2)))
    pd.testing.assert_frame_equal((fit.fitted + fit.residuals).dropna(), GROWTH.iloc[2:])
    assert str(fit.forecast(1)["income"].mean.index[0]) == "1983Q1"
    assert "income(t-2)" in repr(fit)
    assert f"AICc {fit.aicc:.2f}" in repr(fit)
    assert "<i>" not in ts.fit_var(GROWTH.rename(columns={"income": "<i>"}), 1)._repr_html_()


@pytest.mark.parametrize(
    "convert",
    [
        lambda y: y.to_numpy().tolist(),
        lambda y: y.astype("Float64"),
        lambda y: pl.DataFrame(y.to_dict("list")),
    ],
)
def test_other_containers(convert):
    assert_allclose(ts.fit_var(convert(GROWTH), 1).params, ts.fit_var(GROWTH, 1).params)


def test_an_unstable_estimate_warns():
    y = np.random.default_rng(0).normal(size=(80, 2)) + 1.08 ** np.arange(80)[:, None]
    with pytest.warns(ts.StabilityWarning, match="modulus 1.0"):
        fit = ts.fit_var(y, 1)
    assert "not stable" in repr(fit)
    with pytest.raises(ts.InputError, match="overflows"):
        fit.forecast(100_000)


@pytest.mark.parametrize(
    ("y", "p", "message"),
    [
        (GROWTH.assign(total=GROWTH.income + GROWTH.consumption), 1, r"total.* of income\S+, consumption"),
        (GROWTH.assign(total=GROWTH.income + 1e4), None, "total.* of income"),
        (GROWTH.assign(rounded=GROWTH.income.astype("float32")), 1, "rounded.* of .*income"),
        (GROWTH.assign(late=GROWTH.income.shift()), 1, r"late\(t\) .* of income\(t-1\)"),
        (GROWTH.assign(year=np.arange(91)), 1, r"year\(t\) .* of year\(t-1\)"),
        (GROWTH.assign(last=np.arange(91) == 90), 1, r"last\(t-1\) is constant"),
        (GROWTH.assign(one=1), 1, "'one' is constant"),
        (GROWTH.assign(none=np.nan), 1, "'none' is missing"),
        (GROWTH.assign(income=GROWTH.income.drop(pd.Period("1970Q2"))), 1, "'income' is missing at 1970Q2"),
        (GROWTH * 1e200, 1, "other units"),
        (GROWTH, 22, "needs 92 .* p=21 or less"),
        (GROWTH.iloc[:1], None, "needs 4 complete"),
        (GROWTH, 1.5, "whole number"),
        (GROWTH.set_axis(list("aab"), axis=1), 1, "named 'a'"),
    ],
)
def test_bad_data_are_named(y, p, message):
    with pytest.raises(ts.InputError, match=message):
        ts.fit_var(y, p)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.granger("gdp", "income"), "'investment', 'income', 'consumption'"),
        (lambda fit: fit.granger("income", "income"), "both cause and effect"),
        (lambda fit: fit.residual_test(2), "from 3 to 88"),
        (lambda fit: fit.forecast(0), "h must be"),
        (lambda fit: fit.impulse_response(5, draws=10**9), "draws must be"),
        (lambda fit: ts.fit_var(GROWTH, 0).granger("income", "investment"), "no lags"),
        (lambda fit: ts.fit_var(GROWTH, 1, max_p=2), "not both"),
    ],
)
def test_bad_requests_are_named(call, message):
    with pytest.raises(ts.InputError, match=message):
        call(ts.fit_var(GROWTH, 2))


@pytest.mark.parametrize("late", [["income"], list(GROWTH)])
def test_incomplete_last_rows_are_left_out(late):
    ragged = GROWTH.copy()
    ragged.loc["1982Q3":, late] = np.nan
    with pytest.warns(ts.CalendarWarning, match="'income'.* ends at 1982Q2"):
        fit = ts.fit_var(ragged, 2)
    expected = ts.fit_var(GROWTH.iloc[:-2], 2)
    for each in (fit, ts.VARFit.from_json(fit.to_json())):
        pd.testing.assert_frame_equal(each.forecast(3).mean, expected.forecast(3).mean)
    with pytest.warns(ts.CalendarWarning, match="ends at 1982Q2"):
        updated = ts.fit_var(GROWTH.iloc[:-5], 2).update(ragged.iloc[-5:])
    assert str(updated.update(GROWTH.iloc[-2:]).forecast(1).mean.index[0]) == "1983Q1"


@pytest.mark.filterwarnings("ignore::tslit.StabilityWarning")
@pytest.mark.parametrize("active", [slice(-8, None), slice(None, 8)], ids=["starts late", "stops early"])
def test_the_search_stops_short_of_lags_that_never_vary(active):
    rng = np.random.default_rng(0)
    y = np.column_stack([rng.normal(size=(120, 2)), np.zeros(120)])
    y[active, 2] = 1 + rng.poisson(9, 8)
    assert 1 <= ts.fit_var(y).search.index[-1] <= 4


def test_a_limit_that_the_data_cannot_bear_is_lowered():
    with pytest.warns(ts.DegenerateWarning, match=r"VAR\(30\).* up to 11"):
        fit = ts.fit_var(GROWTH, max_p=30)
    pd.testing.assert_frame_equal(fit.search, ts.fit_var(GROWTH, max_p=11).search)
