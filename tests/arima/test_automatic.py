import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tslit as ts

R = json.loads((Path(__file__).parents[1] / "reference/sample.json").read_text())["automatic"]
AIRLINE, NAN = ts.datasets.airline(), np.nan
both = pytest.mark.parametrize("model", [ts.auto_arima, ts.average_arima])


@pytest.mark.parametrize("name", R)
def test_the_choice_is_as_good_as_that_of_r(name):
    fit = ts.auto_arima(getattr(ts.datasets, name)())
    assert (fit.order[1], fit.seasonal[1]) == (R[name]["d"], R[name]["D"])
    assert fit.aicc < R[name]["aicc"] + 0.01


def test_the_textbook_penalty():
    fit = ts.fit_arima(ts.datasets.nile(), (1, 0, 0))
    assert_allclose(fit.aicc + 2 * fit.loglik, 6.25)


@pytest.mark.parametrize("criterion", ["aic", "aicc", "bic", "hqic"])
def test_the_winner_is_the_very_model_that_was_scored(criterion):
    roads = ts.datasets.seatbelts()
    y, options = roads.drivers.mask(roads.index == "1975-03"), {"regressors": roads[["law"]], "box_cox": 0}
    fit = ts.auto_arima(y, criterion=criterion, max_P=1, max_Q=1, max_p=2, max_q=1, **options)
    table = fit.search
    assert getattr(fit, criterion) == table.loc[table.rejected == "", criterion].min()
    again = ts.fit_arima(y, fit.order, fit.seasonal, constant="drift" in fit.params, starts=1, **options)
    assert_allclose(again.params, fit.params, atol=1e-6)
    assert [line[:5] for line in table.attrs["differencing"]] == ["D = 1", "d = 0"]


def test_the_exhaustive_search_covers_the_grid_and_rejects_roots_near_the_circle():
    y = np.random.default_rng(1).normal(size=60)
    fit = ts.auto_arima(y, d=1, search="exhaustive", max_p=2, max_q=1)
    assert len(fit.search) == 3 * 2 * 2
    assert "unit circle" in fit.search.query("p == 0 and q == 1").rejected.iloc[0]
    table = ts.compare_orders(y, (2, 1, 1), starts=1)
    assert_allclose(fit.search.query("not constant").set_index(["p", "q"]).bic, table.bic)


@both
@pytest.mark.parametrize(
    ("y", "period", "expected"),
    [
        ([0.1] * 25, 1, [0.1] * 3),
        ([0.0] * 30, 12, [0] * 3),
        (0.3 * np.arange(8), 1, [2.4, 2.7, 3.0]),
        (0.1 * np.arange(40), 4, [4.0, 4.1, 4.2]),
        (np.tile([5.0, 9, 2], 8) + np.arange(24), 3, [29, 34, 28]),
    ],
)
@pytest.mark.filterwarnings("ignore::tslit.DegenerateWarning")
def test_an_exact_pattern_is_continued(model, y, period, expected):
    forecast = model(y, period=period).forecast(3)
    assert_allclose(forecast.mean, expected, atol=1e-9)
    assert np.isfinite(forecast.to_frame().to_numpy()).all()


@both
@pytest.mark.parametrize(
    ("y", "period"),
    [
        ([7.0, 8.0], 12),
        ([70.0, 82.0, 75.0, 77.0], 1),
        ([5, 6, 4] + [NAN] * 30 + [5, 7, 6, NAN], 4),
        (np.where(np.arange(60) % 2, NAN, 9 + np.sin(np.arange(60))), 12),
        (AIRLINE.mask(AIRLINE.index.month == 2).to_numpy(), 12),
        (AIRLINE.to_numpy()[:24], 12),
        (np.eye(1, 150, 148)[0], 7),
    ],
)
@pytest.mark.filterwarnings("ignore:.*y is missing too often")
def test_short_sparse_and_broken_series_get_a_sensible_answer(model, y, period):
    table, low, high = model(y, period=period).forecast(2).to_frame(), np.nanmin(y), np.nanmax(y)
    assert table["mean"].between(2 * low - high, 2 * high - low).all()
    assert (table.lower < table["median"]).all()
    assert np.isfinite(table.to_numpy()).all()


@both
def test_units_do_not_matter(model):
    plain, tiny = (
        model(AIRLINE * scale, box_cox="auto").forecast(6).to_frame() / scale for scale in (1, 1e-30)
    )
    assert_allclose(tiny, plain, rtol=1e-3)


def test_an_average_weighs_by_the_criterion_and_mixes_the_means():
    y = ts.datasets.nile()
    average, table = ts.average_arima(y), ts.auto_arima(y).search.query("rejected == ''")
    table = table[table.aicc < table.aicc.min() + 10].sort_values("aicc")
    odds = np.exp((table.aicc.min() - table.aicc) / 2)
    assert_allclose(average.weights, odds / odds.sum())
    fits = [ts.fit_arima(y, (row.p, 1, row.q), constant=row.constant, starts=1) for row in table.itertuples()]
    assert_allclose(
        average.forecast(3).mean, average.weights.to_numpy() @ [fit.forecast(3).mean for fit in fits]
    )
    assert_allclose(
        average.update([900]).forecast(1).mean,
        average.weights.to_numpy() @ [fit.update([900]).forecast(1).mean for fit in fits],
    )


def test_an_average_of_one_mean_gives_the_textbook_t_interval():
    y = np.array([70.0, 82, 75, 77, 71])
    average = ts.average_arima(y, max_p=0, max_q=0)
    (member,) = [m for m in average._members if not m.spec.differences]
    forecast = replace(average, _members=(member._replace(weight=1.0),)).forecast(1)
    assert_allclose(
        forecast.interval().iloc[0], stats.t.interval(0.95, 4, y.mean(), y.std(ddof=1) * np.sqrt(1.2))
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"criterion": "r2"}, "criterion"),
        ({"y": [3.0]}, "Too few"),
        ({"regressors": {"shops": np.ones(144)}}, "'shops'"),
        ({"d": 1, "D": 1, "constant": True}, "polynomial"),
        ({"max_p": -1}, "max_p"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.auto_arima(**{"y": AIRLINE} | options)


def test_the_evidence_names_the_series_that_was_tested():
    evidence = ts.auto_arima(AIRLINE, box_cox=0).search.attrs["differencing"][1]
    assert "for the seasonal difference of the series, and" in evidence


def test_comparing_orders_on_a_constant_warns():
    with pytest.warns(ts.DegenerateWarning, match="without error"):
        ts.compare_orders(np.ones(30), (1, 0, 1))


def test_the_default_lags_of_the_residual_test_fit_a_tiny_sample():
    assert ts.fit_arima([1.0, 3.0, 2.0, 5.0], (1, 0, 0)).residual_test().lags == 3


def shop(days_open):
    week = np.where(np.arange(7) < days_open, [10, 20, 30, 40, 50, 90, 0], np.nan)
    noise = np.random.default_rng(0).normal(size=140)
    return week, pd.Series(np.tile(week, 20) + noise, pd.date_range("2021-01-04", periods=140))


@pytest.mark.parametrize("choose", [ts.auto_arima, ts.average_arima])
@pytest.mark.parametrize("days_open", [3, 6])
def test_days_that_are_never_observed_leave_the_season_of_the_others(choose, days_open):
    week, y = shop(days_open)
    fit = choose(y)
    assert_allclose(fit.forecast(days_open).mean, week[:days_open], atol=2)  # the noise has variance one
    with pytest.warns(ts.DegenerateWarning, match="2021-05-30.* average of the other points"):
        table = fit.forecast(14).to_frame()
    sundays = table.loc[table.index.day_of_week == 6, ["mean", "stderr"]]
    assert_allclose(sundays, [[np.nanmean(week), np.nanstd(week)]] * 2, atol=1)


@pytest.mark.parametrize("outlier", [10_000, -9_999])
def test_an_outlier_does_not_remove_the_mean(outlier):
    y = 100 + 5 * np.random.default_rng(0).normal(size=36)
    y[20] = outlier
    assert_allclose(ts.auto_arima(y).forecast(1).mean, y.mean())


def test_lumpy_demand_is_not_forecast_to_stop():
    y = np.zeros(40)
    y[[9, 25]] = 3, 60
    assert_allclose(ts.auto_arima(y).forecast(1).mean, y.mean())


@pytest.mark.parametrize("power", [None, 0])
def test_a_full_set_of_dummies_stands_in_for_the_mean(power):
    y, dummies = 100 + np.random.default_rng(0).normal(size=40), np.eye(4)[np.arange(40) % 4]
    fit = ts.auto_arima(y, regressors=dummies, box_cox=power, max_p=0, max_q=0)
    assert_allclose(fit.params, (y if power is None else np.log(y)).reshape(-1, 4).mean(axis=0))


@pytest.mark.parametrize("choose", [ts.auto_arima, ts.average_arima])
def test_a_mean_above_its_own_interval_is_pointed_out(choose):
    forecast = choose(np.random.default_rng(0).poisson(1.5, 48) + 1e-6, box_cox=0).forecast(1)
    upper = forecast.interval(0.8)["upper"].item()  # quantiles are sound, and draw no warning
    with pytest.warns(ts.DegenerateWarning, match="above its own 80% interval") as heard:
        assert forecast.mean.item() > upper
    assert len(heard) == 1


def test_a_series_that_suggests_no_power_is_not_transformed():
    assert_allclose(ts.auto_arima([1, 3, 2], box_cox="auto").params, [2])


def test_hours_that_are_never_observed_leave_the_daily_season():
    hours = pd.date_range("2021-01-04 09:00", periods=240, freq="h")
    y = pd.Series(10 * hours.hour + np.random.default_rng(0).normal(size=240), hours)
    fit = ts.auto_arima(y.where((hours.hour >= 9) & (hours.hour < 17)), max_P=0, max_Q=1)
    assert_allclose(fit.forecast(8).mean, 10 * np.arange(9, 17), atol=3)  # the noise has variance one


def test_a_column_of_ones_stands_in_for_the_mean_where_no_difference_is_needed():
    y = 100 + np.random.default_rng(0).normal(size=40)
    assert_allclose(ts.auto_arima(y, regressors={"one": np.ones(40)}, max_p=0, max_q=0).params, [y.mean()])


def test_seasonal_regressors_rule_out_only_the_seasonal_difference():
    fit = ts.auto_arima(AIRLINE, regressors={"december": 1.0 * (AIRLINE.index.month == 12)}, max_P=0, max_Q=0)
    assert (fit.order[1], fit.seasonal[1]) == (1, 0)


def test_lumpy_demand_has_a_season_only_if_its_peaks_recur():
    lumpy, yearly = np.zeros((2, 26))
    lumpy[[1, 5, 6, 7, 15, 18]] = 115, 140, 115, 140, 10, 160
    assert ts.seasonal_strength(lumpy, period=12) > 0.64
    assert (ts.auto_arima(lumpy, period=12).forecast(12).mean > 0).all()
    yearly[[5, 6, 17, 18]] = 170, 110, 150, 130
    assert ts.auto_arima(yearly, period=12).seasonal[1] == 1
