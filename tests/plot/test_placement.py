"""What is drawn is in view, and legends hide none of it."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose

import tslit as ts


def noise(rows, columns, name="state {}"):
    values = np.random.default_rng(0).uniform(size=(rows, columns))
    return pd.DataFrame(values, columns=[name.format(j) for j in range(columns)])


def forecast(y, h=5):
    return ts.fit_arima(y, (0, 0, 0)).forecast(h)


def small():
    return plt.subplots(2, 2)[1][0, 0]


Y = noise(60, 1).squeeze()
DRAW = {
    "three": lambda: ts.plot.series(noise(200, 3)),
    "twelve": lambda: ts.plot.series(noise(200, 12)),
    "hundred": lambda: ts.plot.series(noise(20, 100)),
    "long names": lambda: ts.plot.series(noise(50, 3, "a name that goes on " * 9 + "{}"), ax=small()),
    "twice": lambda: ts.plot.series(Y, label="b", ax=ts.plot.series(1 - Y, label="a")),
    "fan": lambda: ts.plot.forecast(forecast(Y, 60), Y),
    "one step": lambda: ts.plot.forecast(forecast(Y, 1), Y, levels=[0.999]),
    "small fan": lambda: ts.plot.forecast(forecast(Y), Y, ax=small()),
    "spectrum": lambda: ts.plot.spectrum(ts.ARMA(), label="white noise", ax=ts.plot.spectrum(Y)),
    "roots": lambda: ts.plot.roots(ts.ARMA([0, 0, 0, -1.9], [0, 0, 0, 0.9])),
    "small roots": lambda: ts.plot.roots(ts.ARMA([0.5], [0.9]), ax=small()),
    "diagnostics": lambda: ts.plot.diagnostics(ts.fit_var(noise(150, 12), 0))[1, 0],
}


@pytest.mark.parametrize("name", DRAW)
def test_a_legend_is_inside_its_axes_and_covers_nothing(name):
    ax = DRAW[name]()
    ax.figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert ax.bbox.count_contains(box.corners()) == 4
    for line in ax.lines:
        points = line.get_transform().transform(line.get_xydata())
        assert box.count_contains(points) == 0
        if line.get_linestyle() != "None" and line.get_transform() is ax.transData:
            assert not Path(points).intersects_bbox(box, filled=False)
    for path in (path for each in ax.collections for path in each.get_paths()):
        assert not ax.transData.transform_path(path).intersects_bbox(box)


def texts(ax):
    ax.figure.canvas.draw()
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_twelve_series_are_all_named_and_all_look_different():
    ax = DRAW["twelve"]()
    assert texts(ax) == list(noise(1, 12))
    assert len({(line.get_color(), line.get_linestyle()) for line in ax.lines}) == 12
    assert texts(DRAW["diagnostics"]()) == list(noise(1, 12))


def test_a_legend_that_cannot_hold_every_name_counts_the_rest():
    *names, rest = texts(DRAW["hundred"]())
    assert rest == f"{100 - len(names)} more"


def test_names_stay_text():
    table = noise(40, 2).set_axis(["_a", r"$\in$"], axis=1).rename_axis(r"$\ t$")
    expected = ["_a", r"\$\in\$"]
    assert texts(ts.plot.series(Y, label="_b", ax=ts.plot.series(table))) == [*expected, "_b"]
    assert texts(ts.plot.diagnostics(ts.fit_var(table, 1))[1, 0]) == expected
    assert texts(ts.plot.spectrum(Y, label="_b")) == ["_b"]


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("2020", periods=60, freq="M"),
        pd.period_range("1920", periods=60, freq="Y"),
        pd.date_range("2020", periods=60, freq="MS"),
        pd.date_range("2020", periods=60, freq="QE"),
        pd.date_range("2020", periods=60, freq="W"),
        pd.date_range("2020", periods=60, freq="15min"),
        pd.date_range("2020", periods=60, freq="h", tz="Asia/Tokyo"),
        pd.bdate_range("2020", periods=60),
        pd.bdate_range("2020", periods=61, tz="Asia/Tokyo").delete(7),
        pd.timedelta_range(0, periods=60, freq="h"),
        pd.Index(range(1950, 2010)),
        pd.Index(2000 + np.arange(60) / 12),
    ],
    ids=lambda index: f"{index.dtype} {getattr(index, 'freqstr', '')}",
)
def test_a_forecast_follows_on_from_a_pandas_plot(index):
    y = Y.set_axis(index)
    ax = y.plot()
    ts.plot.forecast(forecast(y), ax=ax).figure.canvas.draw()
    past, future = (line.get_xydata()[:, 0] for line in ax.lines)
    steps = np.diff(past)
    assert steps.min() * 0.999 <= future[0] - past[-1] <= steps.max() * 1.001
    assert ax.get_xlim()[0] <= past[0] < future[-1] <= ax.get_xlim()[1]


@pytest.mark.parametrize(
    ("fitted", "shown"), [(slice(60), slice(60)), (slice(60), slice(40, 60)), (slice(57), slice(60))]
)
def test_a_forecast_goes_on_in_decimal_years(fitted, shown):
    y = Y.set_axis(2000 + np.arange(60) / 12)
    ax = ts.plot.forecast(forecast(y.iloc[fitted]), y.iloc[shown])
    assert_allclose(ax.lines[1].get_xdata(), 2000 + (fitted.stop + np.arange(5)) / 12)


def test_a_forecast_outside_limits_that_the_user_has_set_is_pointed_out():
    ax = ts.plot.series(Y)
    ax.set_xlim(0, 30)
    with pytest.warns(ts.TslitWarning, match="outside the fixed limits"):
        assert ts.plot.forecast(forecast(Y), ax=ax).get_xlim() == (0, 30)
