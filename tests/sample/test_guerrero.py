import numpy as np
import pytest
from numpy.testing import assert_allclose

import tslit as ts


def made_up(power, seasons, period):
    """A level for each season, and a spread that is exactly the level to the power 1 - ``power``."""
    level = np.repeat(np.linspace(100, 900, seasons), period)
    return level + 0.1 * level ** (1 - power) * np.resize([1, -1], len(level))


@pytest.mark.parametrize("power", [0, 0.5])
def test_points_of_the_season_that_are_never_observed(power):
    y = made_up(power, 10, 12)
    y[np.arange(120) % 12 > 3] = np.nan
    assert_allclose(ts.box_cox_power(y, period=12), power, atol=1e-3)


def test_a_gap_in_every_season():
    y = ts.datasets.airline().astype(float)
    whole = ts.box_cox_power(y)
    y.iloc[::11] = np.nan
    assert_allclose(ts.box_cox_power(y), whole, atol=0.1)  # a twelfth of the data is lost


def test_fewer_than_two_seasons():
    assert_allclose(ts.box_cox_power(made_up(0.5, 50, 2), period=52), 0.5, atol=1e-3)


def test_zeros_get_a_power_that_can_transform_them():
    assert_allclose(ts.box_cox_power(np.append(np.zeros(4), made_up(0.5, 10, 4)), period=4), 0.5, atol=1e-3)
    assert ts.box_cox_power(np.append(np.zeros(4), made_up(0, 10, 4)), period=4) == 0.25


def test_negative_data_are_refused_without_naming_a_power():
    with pytest.raises(ts.InputError, match=r"^A Box-Cox transform needs .* y is -1"):
        ts.auto_arima([1, -1, 2, 3], box_cox="auto")
