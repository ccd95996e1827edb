"""The Kalman filter's results, and forecasts from them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tslit.core import checks
from tslit.core.arrays import Data, Floats
from tslit.core.data.regressors import future_regressors
from tslit.core.dates.labels import place
from tslit.core.errors import InputError
from tslit.core.results.distributions import Normal
from tslit.core.results.forecast import Forecast
from tslit.core.results.vector_forecast import VectorForecast
from tslit.statespace.data import Sample, read_sample
from tslit.statespace.likelihood import OVERFLOW, REMEDY
from tslit.statespace.model import StateSpace, require_model
from tslit.statespace.output import (
    FilterOutput,
    Moments,
    gains,
    predicted_observations,
    predicted_states,
    run_filter,
)
from tslit.statespace.system import System


@dataclass(frozen=True, eq=False, repr=False)
class Filtered:
    """What :func:`kalman_filter` returns.

    A *predicted* moment is given the observations before each date, and a *filtered* one is given
    that date's too. Means are pandas objects, and covariances are arrays whose first axis is time.
    While a variable is still diffuse its variance is ``inf`` and its mean is NaN.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.kalman_filter(ts.StateSpace.local_level(1, 0), [2, 4, 9]).innovations.round(6).tolist()
    [nan, 2.0, 6.0]
    """

    model: StateSpace
    """The model that was filtered."""
    _sample: Sample
    _output: FilterOutput

    @property
    def loglik(self) -> float:
        """The log-likelihood, as :func:`kalman_loglik` defines it."""
        return float(self._output.logdensities.sum())

    @property
    def logdensities(self) -> pd.Series:
        """The term that each date adds to the log-likelihood."""
        return pd.Series(self._output.logdensities, self._index, name="logdensity", copy=True)

    @property
    def predicted_mean(self) -> pd.DataFrame:
        """The mean of the state given earlier observations."""
        return self._states(self._predicted)

    @property
    def predicted_cov(self) -> Floats:
        """Its covariance, of shape (time, state, state)."""
        return self._predicted.cov()

    @property
    def filtered_mean(self) -> pd.DataFrame:
        """The mean of the state given observations up to and including each date."""
        return self._states(self._output.filtered)

    @property
    def filtered_cov(self) -> Floats:
        """Its covariance, of shape (time, state, state)."""
        return self._output.filtered.cov()

    @property
    def innovations(self) -> Data:
        """The observations less their predictions: a Series for one series, else a DataFrame."""
        return self._sample.like(self._sample.net(self.model) - self._expected.mean())

    @property
    def innovation_cov(self) -> Floats:
        """Their covariance S, of shape (time, series, series), whether or not y was observed."""
        return self._expected.cov()

    @property
    def standardized_innovations(self) -> Data:
        """Each value's innovation given the past and the columns to its left, over its standard deviation.

        If the model is right, they are independent and standard normal.
        """
        u, sd = self._output.u, self._output.sd
        return self._sample.like(np.divide(u, sd, out=np.full_like(u, np.nan), where=sd > 0))

    @property
    def gain(self) -> Floats:
        """The gain K, of shape (time, state, series). Its column for a missing value is zero."""
        return gains(self._output)

    def forecast(self, h: int, regressors: Data = None) -> Forecast | VectorForecast:
        """The next h observations: a :class:`Forecast` for one series, else a :class:`VectorForecast`."""
        system, output, index = self._ahead(h)
        future = future_regressors(regressors, list(self._sample.regressors), index)
        with np.errstate(all="ignore"):
            moments = predicted_observations(system, output.predicted_state(0), output)
            moments = moments._replace(m=moments.m + self._sample.effects(self.model, future))
        return _forecast(moments, index, self._sample.names)

    def forecast_state(self, h: int) -> Forecast | VectorForecast:
        """The next h states: a :class:`Forecast` for one state, else a :class:`VectorForecast`."""
        _, output, index = self._ahead(h)
        return _forecast(output.filtered, index, self.model.state_names)

    def _ahead(self, h: int) -> tuple[System, FilterOutput, pd.Index]:
        """Forecasting is filtering through observations that are all missing."""
        h, (T, n) = checks.whole_number(h, "h", 1, checks.MAX_HORIZON), self._sample.values.shape
        self.model._require_dates(T + h, "this forecast, with the sample,")
        system = self.model._system.after(T)
        output = run_filter(system, self._output.predicted_state(T), np.full((h, n), np.nan))
        return system, output, self._sample.calendar.future(h)

    @cached_property
    def _predicted(self) -> Moments:
        return predicted_states(self._output)

    @cached_property
    def _expected(self) -> Moments:
        return predicted_observations(self.model._system, self.model._start, self._output)

    @property
    def _index(self) -> pd.Index:
        return self._sample.calendar.index.copy()

    def _states(self, moments: Moments) -> pd.DataFrame:
        return pd.DataFrame(moments.mean(), self._index, list(self.model.state_names))

    def __repr__(self) -> str:
        return f"{type(self).__name__} {self.model}: {len(self._index):,} dates, log-likelihood {self.loglik:.2f}"


def kalman_filter(model: StateSpace, y: Data, *, regressors: Data = None) -> Filtered:
    """The mean and covariance of the state at each date, given the observations so far.

    The arguments are those of :func:`kalman_loglik`.

    Examples
    --------
    >>> import tslit as ts
    >>> result = ts.kalman_filter(ts.StateSpace.local_level(15099, 1469.1), ts.datasets.nile())
    >>> result.filtered_mean["level"].head(3).round().tolist()
    [1120.0, 1141.0, 1073.0]
    >>> result.forecast(2).stderr.round().tolist()
    [144.0, 149.0]
    """
    return filter_sample(require_model(model), read_sample(y, regressors))


def filter_sample(model: StateSpace, sample: Sample) -> Filtered:
    output = run_filter(model._system, model._start, sample.net(model))
    x, P, _ = output.filtered
    lost = np.asarray(~(np.isfinite(x).all(axis=1) & np.isfinite(P).all(axis=(1, 2))))
    faults = lost | ~np.isfinite(output.logdensities)
    if faults.any():
        t = int(faults.argmax())
        date = place(sample.calendar.index, t)
        if lost[t] or not (output.sd[t] == 0)[~np.isnan(sample.values[t])].any():
            raise InputError(f"{OVERFLOW} at {date}. {REMEDY}")
        raise InputError(
            f"y is impossible at {date}: the model gives a value there no variance, yet it differs from "
            "its prediction. Add noise to obs_cov or state_cov."
        )
    return Filtered(model, sample, output)


def _forecast(moments: Moments, index: pd.Index, names: Sequence[Hashable]) -> Forecast | VectorForecast:
    mean, cov, diffuse = moments
    if diffuse.any():
        raise InputError(
            "The forecast has infinite variance, because the data have not revealed every diffuse state. "
            "Use more data, or give the model an initial mean and cov."
        )
    if not (np.isfinite(mean).all() and np.isfinite(cov).all()):
        raise InputError("The forecast explodes beyond what a float can hold. Use a shorter horizon.")
    if len(names) == 1:
        return Forecast(Normal(mean[:, 0], np.sqrt(cov[:, 0, 0])), index, names[0])
    return VectorForecast(mean, cov, index, names)
