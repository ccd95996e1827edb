"""Two labelled inputs meet by label or are refused; if either has no labels, they meet by position."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import tslit as ts

N, H = 30, 4
RNG = np.random.default_rng(0)
X = RNG.normal(size=N + H)
Y = 10 + 5 * X + 0.1 * RNG.normal(size=N + H)
SLOPE, LEVEL = np.polyfit(X[:N], Y[:N], 1)
SHUFFLED = pd.Index(RNG.permutation(N + H))
YEARS = pd.Index(np.arange(1990, 1990 + N + H))
MONTHS = pd.period_range("2020-01", periods=N + H, freq="M")
DAYS = pd.date_range("2020-03-02", periods=N + H)
WORDS = pd.Index([f"run {i}" for i in range(N + H)])
SAME_ROWS = {
    "years": (YEARS, YEARS),
    "years and periods": (YEARS, pd.period_range("1990", periods=N + H, freq="Y")),
    "year ends and years": (pd.date_range("1990", periods=N + H, freq="YE"), YEARS),
    "months and their ends": (MONTHS, pd.date_range("2020-01", periods=N + H, freq="ME")),
    "months and text": (MONTHS, MONTHS.strftime("%b %Y")),
    "months and digits": (MONTHS, MONTHS.strftime("%Y%m").astype(int)),
    "two zones": (DAYS.tz_localize("UTC"), DAYS.tz_localize("UTC").tz_convert("Asia/Tokyo")),
    "one series of many": (DAYS, pd.MultiIndex.from_product([["a"], DAYS])),
}


def regression(y, x):
    return ts.fit_arima(y, (0, 0, 0), regressors=x)


def noise(index):
    return pd.Series(np.resize(Y, len(index)), index)


@pytest.mark.parametrize("name", SAME_ROWS)
@settings(max_examples=3, deadline=None, derandomize=True)
@given(order=st.permutations(range(N + H)))
def test_labelled_inputs_meet_by_label_in_any_order(name, order):
    ours, theirs = SAME_ROWS[name]
    x, actual = (pd.Series(values, theirs).iloc[order] for values in (X, Y))
    fit = regression(pd.Series(Y, ours).iloc[:N], x)
    forecast = fit.forecast(H, x)
    assert_allclose(forecast.mean, LEVEL + SLOPE * X[N:])
    errors = Y[N:] - LEVEL - SLOPE * X[N:]
    assert_allclose(fit.update(Y[N:], x).residuals.iloc[N:], errors)
    assert_allclose(
        [ts.accuracy(each, actual)["mae"] for each in (forecast, forecast.mean)], abs(errors).mean()
    )


@pytest.mark.parametrize(
    "labels", [SHUFFLED, SHUFFLED + 3, YEARS[::-1], DAYS, WORDS, pd.RangeIndex(2, N + H + 2)]
)
@pytest.mark.parametrize("saved", [False, True])
def test_an_array_meets_any_labels_by_position(labels, saved):
    x, y = pd.Series(X, labels), pd.Series(Y, labels)
    fit = regression(Y[:N], x.iloc[:N])
    fit = ts.ARIMAFit.from_json(fit.to_json()) if saved else fit
    forecast, errors = fit.forecast(H, x.iloc[N:]), Y[N:] - LEVEL - SLOPE * X[N:]
    assert_allclose(forecast.mean, Y[N:] - errors)
    assert_allclose(fit.update(y.iloc[N:], x).residuals.iloc[N:], errors)
    for each in (forecast, forecast.mean, forecast.median):
        assert_allclose(ts.accuracy(each, y.iloc[N:])["mae"], abs(errors).mean())
    assert_allclose(forecast.cdf(y.iloc[N:]), forecast.cdf(Y[N:]))


def test_the_steps_after_a_sorted_table_are_no_labels():
    x, y = pd.Series(X, SHUFFLED), pd.Series(Y, SHUFFLED)
    fit = regression(y.iloc[:N], x)
    assert_allclose(fit.forecast(H, x.iloc[N:]).mean, LEVEL + SLOPE * X[N:])
    assert_allclose(fit.update(y.iloc[N:], x).fitted, LEVEL + SLOPE * X)


@pytest.mark.parametrize("y", [Y[:N], pd.Series(Y[:N])])
def test_one_table_with_default_numbers_serves_the_past_and_the_future(y):
    x = pd.Series(X)
    fit = regression(y, x)
    for future in (x, x[N:], x[N : N + 2], pd.Series(X[N : N + 2])):
        assert_allclose(fit.forecast(2, future).mean, LEVEL + SLOPE * X[N : N + 2])
    assert_allclose(
        ts.accuracy(fit.forecast(2, x), pd.Series(Y)), ts.accuracy(fit.forecast(2, x), Y[N : N + 2])
    )


@pytest.mark.parametrize("labels", [WORDS, 2000 + np.arange(N + H) / 12, SHUFFLED])
def test_fourier_terms_serve_a_series_whose_future_has_no_labels(labels):
    y = pd.Series(Y, labels).iloc[:N]
    terms = ts.fourier_terms(y, 1, period=6, h=H)
    expected = regression(Y[:N], terms.to_numpy()[:N]).forecast(H, terms.to_numpy()[N:])
    assert_allclose(regression(y, terms).forecast(H, terms).mean, expected.mean)


def test_row_numbers_beside_dates_are_no_labels():
    fit = regression(pd.Series(Y, MONTHS)[:N], pd.Series(X[:N], range(100, 100 + N)))
    assert_allclose(fit.params["x1"], SLOPE)
    fit = regression(pd.Series(Y, DAYS)[:N], pd.Series(X[:N], range(2000, 2000 + N)))
    assert_allclose(fit.params["x1"], SLOPE)


def test_default_numbers_that_disagree_with_the_position_draw_a_warning():
    x = pd.Series(X[:N])
    with pytest.warns(ts.CalendarWarning, match="matched by label"):
        assert_allclose(regression(pd.Series(Y[:N]), x[::-1]).params["x1"], SLOPE)
    with pytest.warns(ts.CalendarWarning, match="matched by position"):
        assert_allclose(regression(pd.Series(Y[:N]), x.set_axis(x.index + 1)).params["x1"], SLOPE)


MISMATCHES = {
    "other years": (YEARS, YEARS - 50, "none of"),
    "years and other periods": (pd.period_range("1800", periods=N + H, freq="Y"), YEARS, "none of"),
    "years and months": (MONTHS, YEARS + 20, "frequency"),
    "quarters and months": (MONTHS, pd.period_range("2020Q1", periods=N + H, freq="Q"), "frequency"),
    "days and months": (DAYS, MONTHS, "frequency"),
    "days and month starts": (DAYS, pd.DatetimeIndex(list(MONTHS.to_timestamp())), "frequency"),
    "months and days": (MONTHS, pd.date_range("2020", "2023"), "frequency"),
    "zone and none": (DAYS.tz_localize("UTC"), DAYS, "no time zone"),
    "none and zone": (DAYS, DAYS.tz_localize("UTC"), "no time zone"),
    "midnight in two zones": (DAYS.tz_localize("UTC"), DAYS.tz_localize("Asia/Tokyo"), "time zones differ"),
    "dates and words": (DAYS, WORDS, "cannot be matched"),
    "dates and pairs": (DAYS, pd.MultiIndex.from_product([["a"], range(N + H)]), "cannot be matched"),
    "dates and durations": (DAYS, DAYS - DAYS[0], "cannot be matched"),
}


@pytest.mark.parametrize("name", MISMATCHES)
def test_labels_that_cannot_meet_are_refused_by_name(name):
    ours, theirs, message = MISMATCHES[name]
    y, other = noise(ours).iloc[:N], noise(theirs)
    fit = regression(y, X[:N])
    for call in (
        lambda: regression(y, other),
        lambda: fit.forecast(H, other),
        lambda: fit.update(Y[N:], other),
        lambda: ts.accuracy(fit.forecast(H, X[N:]), other),
        lambda: ts.instrument(y, other.iloc[:N]),
    ):
        with pytest.raises(ts.InputError, match=message):
            call()


def test_a_forecast_of_one_day_knows_that_it_is_daily():
    forecast = ts.fit_arima(noise(pd.DatetimeIndex(list(DAYS[:N]))), (0, 0, 0)).forecast(1)
    assert forecast.mean.index[0] == pd.Timestamp("2020-04-01")
    with pytest.raises(ts.InputError, match="1 month and 1 day"):
        ts.accuracy(forecast, noise(DAYS[N:]).resample("MS").sum())


def test_a_few_outcomes_are_not_taken_for_another_frequency():
    forecast = ts.Forecast.from_normal(pd.Series(0.0, DAYS), 1)
    assert ts.accuracy(forecast, pd.Series([1, 2, 6], DAYS[[0, 7, 30]]))["mae"] == 3


def test_daily_regressors_for_weekly_data_are_picked_out_but_daily_outcomes_are_not():
    x = pd.Series(np.repeat(X, 7), pd.date_range("2020-01-03", periods=7 * len(X)))
    with pytest.warns(ts.CalendarWarning, match="frequency"):
        fit = regression(pd.Series(Y[:N], x.index[: 7 * N : 7]), x)
    assert_allclose(fit.params["x1"], SLOPE)
    with pytest.raises(ts.InputError, match="frequency"):
        ts.accuracy(fit.forecast(H, X[N:]), x)


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (noise(pd.date_range("2020-04-01", periods=3, tz="UTC")), "time zone"),
        (noise(pd.date_range("2020-04-01", periods=3, freq="MS")), "frequency"),
    ],
)
def test_an_update_names_a_mismatch(new, message):
    with pytest.raises(ts.InputError, match=message):
        ts.fit_arima(noise(DAYS[:N]), (0, 0, 0)).update(new)


def test_years_update_an_annual_series():
    fit = ts.fit_arima(ts.datasets.nile(), (0, 1, 0))
    assert str(fit.update(pd.Series([7.0, 8.0], range(1971, 1973))).forecast(1).mean.index[0]) == "1973"
    with pytest.raises(ts.InputError, match="already runs to 1970"):
        fit.update(pd.Series([7.0, 8.0], range(1969, 1971)))


def test_dated_starting_values_must_come_just_before():
    y = noise(MONTHS)
    changes = ts.difference(y, 3)
    assert_allclose(ts.undifference(changes, y[:3][::-1], 3), y)
    assert_allclose((1 - ts.L**3).solve(changes[9:], y[6:9]), y[9:])
    for start in (y[-3:], y[5:8]):
        with pytest.raises(ts.InputError, match="just before 2020-10"):
            ts.undifference(changes[9:], start, 3)


def test_two_daily_totals_and_a_daily_history_do_not_score_hours():
    forecast = ts.fit_arima(noise(pd.date_range("2020-03-01", periods=24, freq="h")), (0, 0, 0)).forecast(48)
    with pytest.raises(ts.InputError, match="1 day and 1 hour"):
        ts.accuracy(forecast, noise(pd.DatetimeIndex(list(DAYS[:2]))))
    with pytest.raises(ts.InputError, match="history and the forecast differ"):
        ts.accuracy(forecast, np.ones(48), noise(DAYS))


@pytest.mark.parametrize("dropped", [[7], [0, 7]])
def test_a_filtered_table_meets_its_own_rows(dropped):
    table = pd.DataFrame({"x": X, "y": Y}).drop([*dropped, N + 1])
    past, future = table.loc[: N - 1], table.loc[N:]
    with pytest.warns(ts.CalendarWarning, match="y skips"):
        fit = ts.fit_arima(past["y"], (0, 0, 0), regressors=past[["x"]][::-1])
    line = np.polyfit(past["x"], past["y"], 1)
    with pytest.warns(ts.CalendarWarning, match="matched by position"):
        assert_allclose(fit.forecast(3, future[["x"]]).mean, np.polyval(line, future["x"]))


@pytest.mark.parametrize("dates", [["2020-03-31"], ["2020-03-08", "2020-03-15"]])
def test_too_few_totals_to_show_their_frequency_are_not_scored_in_silence(dates):
    with pytest.warns(ts.CalendarWarning, match="If it holds the total"):
        ts.accuracy(pd.Series(Y, DAYS), pd.Series(300.0, pd.to_datetime(dates)))
    assert ts.accuracy(pd.Series(Y, DAYS), pd.Series(Y[3] + 1, [DAYS[3]]))["mae"] == pytest.approx(1)


def test_a_few_evenly_spaced_outcomes_need_not_be_another_frequency():
    y = pd.Series(Y, MONTHS.to_timestamp())
    fit = ts.fit_arima(y[:N], (0, 1, 0))
    with pytest.warns(ts.CalendarWarning, match="taken as single steps"):
        scores = ts.accuracy(fit.forecast(H), y[N::2])
    assert scores["mae"] == pytest.approx(np.abs(Y[N::2] - Y[N - 1]).mean())
    with pytest.warns(ts.CalendarWarning):
        assert fit.update(y[N::2]).forecast(1).mean.to_dict() == pytest.approx({y.index[N + 3]: Y[N + 2]})
    with pytest.raises(ts.InputError, match="differ in frequency"):
        ts.accuracy(fit.forecast(H), y[N::3])
