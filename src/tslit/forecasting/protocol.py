"""What backtests and many-series forecasts ask of a fit, which may be the user's own."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.errors import InputError
from tslit.core.results.forecast import Forecast
from tslit.core.results.vector_forecast import VectorForecast


def forecasts_from(fit: Any, h: int, regressors: Any = None) -> dict[Hashable, Forecast]:
    """The fit's forecast of each series, by name."""
    if not hasattr(fit, "forecast"):
        raise InputError(f"model must return a fit with a forecast method, not {type(fit).__name__}.")
    forecast = fit.forecast(h) if regressors is None else fit.forecast(h, regressors)
    found = by_series(forecast)
    if found is None:
        raise InputError(
            f"The fit's forecast must be a Forecast, or a dict of them by series, not {type(forecast).__name__}. "
            "Make one with ts.Forecast.from_normal or ts.Forecast.from_paths."
        )
    for each in found.values():
        if len(each._index) != h:
            raise InputError(f"The fit was asked for {h} steps, but its forecast has {len(each._index)}.")
    return found


def by_series(forecast: Any) -> dict[Hashable, Forecast] | None:
    """Each series' own forecast; None if this is no kind of forecast distribution."""
    if isinstance(forecast, Forecast):
        return {forecast._name: forecast}
    if isinstance(forecast, VectorForecast):
        return {name: forecast[name] for name in forecast}
    if isinstance(forecast, Mapping) and forecast and all(isinstance(x, Forecast) for x in forecast.values()):
        return dict(forecast)
    return None


def mean_and_interval(forecast: Forecast, level: float) -> Floats:
    """A row for each step: the mean, and the two ends of the interval."""
    return np.column_stack([forecast.mean.to_numpy(), forecast.interval(level).to_numpy()])
