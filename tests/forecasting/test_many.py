import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal

import tslit as ts
from tslit.forecasting import many

WIDE = ts.datasets.seatbelts()[["drivers", "front", "rear"]][-48:].astype(float)
LONG = WIDE.rename_axis("ds").reset_index().melt("ds", var_name="unique_id", value_name="y")


def walk(y):
    return ts.fit_arima(y, (0, 1, 0))


def level(y):
    start = {"obs_var": y.var(), "level_var": y.var()}
    return ts.fit_state_space(
        ts.StateSpace.local_level, y, start, bounds=dict.fromkeys(start, (0, None)), starts=1
    )


@pytest.mark.filterwarnings("ignore::tslit.TslitWarning")
@pytest.mark.parametrize(
    "model", [ts.auto_arima, ts.average_arima, lambda y: ts.fit_arima(y, (1, 0, 0)), level]
)
def test_each_series_gets_what_it_would_get_alone(model):
    result = ts.forecast_many(LONG.sample(frac=1, random_state=0), 3, model=model, level=0.8)
    assert list(result) == ["unique_id", "ds", "step", "mean", "lower", "upper", "error", "warning", "median"]
    assert result["unique_id"].tolist() == list(np.repeat(WIDE.columns, 3))
    for name, rows in result.groupby("unique_id"):
        alone = model(WIDE[name]).forecast(3).to_frame(0.8)[["mean", "median", "lower", "upper"]]
        assert_frame_equal(rows.set_index("ds")[alone.columns], alone, check_names=False)


STAMPS = pd.date_range("2020-01-01", periods=6, freq="MS")


@pytest.mark.parametrize(
    ("times", "following"),
    [
        (STAMPS, pd.Timestamp("2020-07-01")),
        (STAMPS.tz_localize("Europe/Paris"), pd.Timestamp("2020-07-01", tz="Europe/Paris")),
        (STAMPS.date, pd.Timestamp("2020-07-01")),
        (STAMPS.strftime("%Y-%m-%d"), pd.Timestamp("2020-07-01")),
        (pd.Categorical(STAMPS.strftime("%Y-%m")), pd.Period("2020-07")),
        (range(1, 7), 7),
        (np.arange(1990.0, 2020, 5), 2020),
    ],
)
@pytest.mark.parametrize("model", [walk, lambda y: walk(y.to_numpy())])
def test_times_of_every_kind_go_on(times, following, model):
    frame = pd.DataFrame({"shop": 7, "when": times, "sold": pd.array([3, 1, None, 1, 5, 9])})
    result = ts.forecast_many(frame[::-1], 1, id="shop", time="when", value="sold", model=model)
    assert result.loc[0, ["shop", "when", "mean"]].tolist() == [7, following, pytest.approx(9)]


def test_polars_an_index_and_categories_give_the_same():
    frame = LONG.assign(ds=LONG["ds"].dt.to_timestamp().dt.as_unit("us"))
    expected = ts.forecast_many(frame, 2, model=walk)
    polars = pl.DataFrame(
        {"unique_id": frame["unique_id"].tolist(), "ds": frame["ds"].to_numpy(), "y": frame["y"].tolist()}
    )
    categories = frame.astype({"unique_id": pd.CategoricalDtype(["absent", *WIDE])})
    for other in (polars, frame.set_index(["unique_id", "ds"]), categories):
        result = ts.forecast_many(other, 2, model=walk)
        assert_frame_equal(result.astype({"unique_id": expected["unique_id"].dtype}), expected)


def test_bad_series_are_reported_and_lose_nothing():
    def model(y):
        return {"bug": lambda: 1 / 0, "no fit": lambda: 3}.get(y.name, lambda: walk(y))()

    days, good = [1, 2, 3, 4], [1, 3, 2, 5]
    cases = {
        "bug": (days, good, "ZeroDivisionError: division by zero"),
        "empty": (days, [None] * 4, "all 4 values are missing"),
        "good": (days, good, "^$"),
        "no fit": (days, good, "not int"),
        "twice": ([1, 2, 2, 3], good, "duplicate"),
        "undated": ([1, 2, None, 4], good, "without a time"),
        "word": (days, [1, "x", 2, 3], "text 'x'"),
        None: (days, good, "no id"),
    }
    rows = [(name, t, y) for name, case in cases.items() for t, y in zip(*case[:2], strict=True)]
    with pytest.warns(ts.FailedSeriesWarning, match="7 of 8 series failed: bug, empty") as caught:
        result = ts.forecast_many(pd.DataFrame(rows, columns=["unique_id", "ds", "y"]), 1, model=model)
    assert [each.filename for each in caught] == [__file__]
    for i, (*_, message) in enumerate(cases.values()):
        assert result["error"][[i]].str.contains(message).all()
    assert result.dropna()[["unique_id", "ds", "mean"]].to_numpy().tolist() == [["good", 5, pytest.approx(5)]]


def test_warnings_are_counted_once_and_kept_with_their_series():
    def model(y):
        if y.name == "rear":
            warnings.warn("mine", RuntimeWarning, stacklevel=1)
        return walk(y)

    filters, show = list(warnings.filters), warnings.showwarning
    with pytest.warns(ts.SeriesWarning, match="2 of 3 series gave warnings: drivers, rear") as caught:
        texts = ts.forecast_many(LONG.drop(5), 1, model=model)["warning"].tolist()
    assert len(caught) == 1
    assert texts == ["CalendarWarning: y skips 1981-06: treated as missing.", "", "RuntimeWarning: mine"]
    assert (warnings.filters, warnings.showwarning) == (filters, show)


def test_irregular_dates_have_steps_but_no_times():
    days = pd.to_datetime(["2020-01-01", "2020-01-19", "2020-03-02", "2020-03-27", "2020-08-09"])
    with pytest.warns(ts.SeriesWarning, match="no regular calendar"):
        result = ts.forecast_many(
            pd.DataFrame({"unique_id": 1, "ds": days, "y": [1, 4, 2, 8, 5]}), 2, model=walk
        )
    assert result["ds"].isna().all()
    assert result["step"].tolist() == [1, 2]


def test_a_model_that_drops_the_last_rows_forecasts_those_dates():
    result = ts.forecast_many(LONG, 1, model=lambda y: walk(y[:-2]))
    assert set(result["ds"]) == {WIDE.index[-2]}


def test_the_bar_waits_and_can_be_turned_off(monkeypatch, capsys):
    monkeypatch.delenv("TSLIT_QUIET")
    for delay, progress, shown in [(1000, True, False), (0, False, False), (0, True, True)]:
        monkeypatch.setattr(many, "_QUIET_SECONDS", delay)
        ts.forecast_many(LONG, 1, model=walk, progress=progress)
        assert ("3/3" in capsys.readouterr().err) == shown


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (WIDE, {}, "no columns called 'unique_id'"),
        (WIDE["rear"], {}, "not Series"),
        (pl.LazyFrame({"y": [1]}), {}, "Collect"),
        (LONG[:0], {}, "empty"),
        (LONG.assign(ds="1/2/2020"), {}, "neither dates nor whole numbers"),
        (LONG.assign(ds=0.5), {}, "neither dates nor whole numbers"),
        (LONG, {"time": "y"}, "different columns"),
        (LONG, {"id": "mean"}, "Rename"),
        (LONG, {"model": "auto"}, "must be a function"),
        (LONG, {"level": 95}, "pass 0.95"),
        (LONG, {"n_jobs": 0}, "n_jobs"),
        (LONG, {"n_jobs": 10**6}, "n_jobs"),
        (pd.DataFrame({"unique_id": range(400), "ds": 1, "y": 1.0}), {"h": 10**6}, "h for each series"),
    ],
)
def test_bad_calls_are_refused_before_any_fit(frame, options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.forecast_many(frame, **{"h": 1} | options)


def test_a_program_without_a_console_needs_no_bar(monkeypatch):
    monkeypatch.delenv("TSLIT_QUIET")
    monkeypatch.setattr(many, "_QUIET_SECONDS", 0)
    monkeypatch.setattr("sys.stderr", None)
    assert ts.forecast_many(LONG, 1, model=walk)["mean"].tolist() == pytest.approx(WIDE.iloc[-1].tolist())


def test_the_median_of_a_random_walk_in_logs_is_its_last_value():
    result = ts.forecast_many(LONG, 1, model=lambda y: ts.fit_arima(y, (0, 1, 0), box_cox=0))
    assert result["median"].tolist() == pytest.approx(WIDE.iloc[-1].tolist())
    assert (result["mean"] > result["median"]).all()


@pytest.mark.parametrize(("kind", "base"), [(pl.Int64, 2**53), (pl.UInt64, 2**63), (pl.Int128, 2**100)])
def test_large_polars_ids_stay_apart_beside_a_missing_one(kind, base):
    ids = pl.Series([base] * 3 + [base + 1] * 3 + [None], dtype=kind)
    frame = pl.DataFrame({"unique_id": ids, "ds": range(7), "y": [1, 3, 2, 7, 9, 8, 0]})
    with pytest.warns(ts.FailedSeriesWarning, match="1 of 3 series"):
        result = ts.forecast_many(frame, 1, model=walk)
    assert result["unique_id"][:2].tolist() == [base, base + 1]
    assert result["mean"][:2].tolist() == pytest.approx([2, 8])


@pytest.mark.parametrize(("name", "message"), [("unique_id", "pass a list as id="), ("ds", "neither dates")])
def test_records_are_no_ids_or_times(name, message):
    frame = pl.DataFrame({"unique_id": 1, "ds": [1, 2], "y": 1.0}).with_columns(pl.struct(name))
    with pytest.raises(ts.InputError, match=message):
        ts.forecast_many(frame, 1)


def test_several_id_columns_name_a_series_together():
    def model(y):
        return walk(y + 100 * (y.name == (2, "a")))

    keys = [(2, "a"), (1, "b"), (1, "a"), (1, None)]
    rows = [(*key, t, 10.0 * i + t**2) for t in (2, 0, 1) for i, key in enumerate(keys)]
    frame = pd.DataFrame(rows, columns=["shop", "item", "ds", "y"])
    for table in (frame, frame.set_index(["item", "shop"])):
        with pytest.warns(ts.FailedSeriesWarning, match="1 of 4.*3 rows have no id"):
            result = ts.forecast_many(table, 1, id=["shop", "item"], model=model).dropna()
        assert list(zip(result["shop"], result["item"], strict=True)) == [(1, "a"), (1, "b"), (2, "a")]
        assert result["mean"].tolist() == pytest.approx([24, 14, 104])
