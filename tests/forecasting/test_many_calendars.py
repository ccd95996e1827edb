"""A series that cannot show its calendar takes the table's, and one that can keeps its own."""

import warnings

import numpy as np
import pandas as pd
import pytest

import tslit as ts

MONTHS = pd.date_range("2010-01-01", periods=62, freq="MS")
DAYS = pd.date_range("2021-01-04", periods=122)
WEEKDAYS = pd.bdate_range("2021-01-04", periods=62)
DIGITS, YEARS = 100 * MONTHS.year + MONTHS.month, pd.Index(range(1950, 2012))


def forecast(**times):
    rng = np.random.default_rng(0)
    parts = [pd.DataFrame({"unique_id": k, "ds": t, "y": rng.normal(size=len(t))}) for k, t in times.items()]
    result = ts.forecast_many(pd.concat(parts), 2, model=lambda y: ts.fit_arima(y, (0, 0, 0)))
    return result[result["unique_id"] == "b"]


@pytest.mark.parametrize("steps", [MONTHS, MONTHS.to_period(), DIGITS, DAYS, WEEKDAYS, YEARS])
@pytest.mark.parametrize("rows", [[5, 17, 29], [3, 10, 17, 24], [0, 13, 22, 41, 59]])
def test_a_sparse_series_follows_the_table(steps, rows):
    with pytest.warns(ts.SeriesWarning, match="1 of 2.*skips"):
        result = forecast(a=steps[:60], b=steps[rows])
    assert result["ds"].tolist() == list(steps[rows[-1] + 1 :][:2])


def test_a_new_series_skips_the_weekend_that_it_has_not_seen():
    assert forecast(a=WEEKDAYS[:60], b=WEEKDAYS[56:60])["ds"].tolist() == list(WEEKDAYS[60:])


def test_a_table_of_sparse_series_shows_its_calendar_together():
    with pytest.warns(ts.SeriesWarning):
        result = forecast(a=MONTHS[[0, 1, 4, 8]], b=MONTHS[[3, 6, 9]], c=MONTHS[[2, 5, 7]])
    assert result["ds"].tolist() == list(MONTHS[10:12])


def test_one_stray_date_does_not_hide_the_calendar():
    with pytest.warns(ts.SeriesWarning):
        result = forecast(a=MONTHS, b=MONTHS[[5, 17, 29]], c=MONTHS[:4] + pd.to_timedelta([0, 0, 9, 0], "D"))
    assert result["ds"].tolist() == list(MONTHS[30:32])


@pytest.mark.parametrize(
    ("other", "own"),
    [
        (MONTHS, MONTHS[::3]),
        (DIGITS, DIGITS[::3]),
        (DAYS, DAYS[::7]),
        (DAYS, WEEKDAYS),
        (DAYS[1:40:7], DAYS[:40:7]),
        (MONTHS, MONTHS[:20] + pd.offsets.MonthEnd()),
    ],
)
def test_a_series_with_a_calendar_of_its_own_keeps_it(other, own):
    assert forecast(a=other, b=own[:-2])["ds"].tolist() == list(own[-2:])


def test_a_short_series_keeps_a_longer_step_with_a_warning():
    with pytest.warns(ts.SeriesWarning, match="further apart than the table's steps"):
        assert forecast(a=DAYS, b=DAYS[:56:7])["ds"].tolist() == [DAYS[56], DAYS[63]]


def test_business_day_periods_draw_no_warning():
    with warnings.catch_warnings(action="ignore"):  # pandas deprecates them
        frame = pd.DataFrame({"unique_id": 1, "ds": WEEKDAYS[:60].to_period("B"), "y": np.sin(range(60))})
    result = ts.forecast_many(frame, 2, model=lambda y: ts.fit_arima(y, (0, 0, 0)))
    assert result["ds"].tolist() == list(WEEKDAYS[60:])
