"""Maximum likelihood for state-space models."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tslit.core import checks
from tslit.core.arrays import Data, Floats, Seed
from tslit.core.errors import InputError
from tslit.core.results.forecast import Forecast
from tslit.core.results.vector_forecast import VectorForecast
from tslit.optimize.bounded import Optimum, maximize_within
from tslit.optimize.mle import ERRORS, Errors, Likelihood, MLEFit
from tslit.optimize.parameters import Bounds, Parameters, read_parameters
from tslit.optimize.search import evaluate
from tslit.statespace.data import Sample, read_sample
from tslit.statespace.filtering import filter_sample
from tslit.statespace.likelihood import total
from tslit.statespace.model import StateSpace, require_model
from tslit.statespace.score import Build

_TIE = 1e-5  # in log-likelihood, so that rounding does not choose among equal maxima


@dataclass(frozen=True, eq=False)
class ParametricModel:
    """A family of models and the data. A class, unlike a closure, lets a fit be pickled."""

    build: Build
    sample: Sample

    def model(self, params: Mapping[str, float]) -> StateSpace:
        with np.errstate(all="ignore"):
            return require_model(self.build(**params), "What build returns")

    def loglik(self, /, **params: float) -> float:
        """Build the model, and run the filter."""
        model = self.model(params)
        return total(model, self.sample.net(model))

    def logdensities(self, /, **params: float) -> Floats:
        return filter_sample(self.model(params), self.sample)._output.logdensities


@dataclass(frozen=True, eq=False)
class FilterLikelihood(Likelihood):
    """Finds the total without storing its terms."""

    family: ParametricModel

    def __call__(self, x: Floats) -> float:
        if not self.parameters.allow(x):
            return -math.inf
        loglik = float(evaluate(self.family.loglik, **self.parameters.named(x)))
        return loglik if math.isfinite(loglik) else -math.inf


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StateSpaceFit(MLEFit):
    """What :func:`fit_state_space` returns. Print it for a summary.

    ``nobs`` counts the dates with an observation. The criteria count the parameters but not the
    diffuse states, and compare only models that have the same diffuse states.

    Examples
    --------
    >>> import tslit as ts
    >>> start = {"obs_var": 10_000, "level_var": 1000}
    >>> fit = ts.fit_state_space(ts.StateSpace.local_level, ts.datasets.nile(), start)
    >>> fit.forecast(1).mean.round().tolist()
    [798.0]
    """

    model: StateSpace
    """The model at the estimates."""
    _sample: Sample
    _optima: tuple[Optimum, ...]

    @property
    def searches(self) -> pd.DataFrame:
        """Where each search ended: the parameters, and then ``loglik``. The first began at ``start``."""
        rows = [[*optimum.x, optimum.value] for optimum in self._optima]
        return pd.DataFrame(rows, columns=[*self._names, "loglik"]).rename_axis("search")

    def forecast(self, h: int, regressors: Data = None) -> Forecast | VectorForecast:
        """The next h observations, with the estimates taken as the true parameters."""
        return filter_sample(self.model, self._sample).forecast(h, regressors)

    def _title(self) -> str:
        return "State-space model"


def fit_state_space(
    build: Build,
    y: Data,
    start: Mapping[str, float],
    *,
    bounds: Bounds = None,
    regressors: Data = None,
    starts: int = 4,
    seed: Seed = 0,
    errors: Errors = "hessian",
) -> StateSpaceFit:
    """Estimate the parameters of a state-space model by maximum likelihood.

    Parameters
    ----------
    build
        Takes the parameters by name and returns a :class:`StateSpace`. The ready models, such as
        ``StateSpace.local_level``, will do. Parameters that make no valid model are rejected.
    y, regressors
        As for :func:`kalman_loglik`.
    start
        The first value of each parameter.
    bounds
        A pair (lower, upper) for any of them, with ``None`` for no bound. Equal bounds fix a parameter.
        Give a variance the bounds ``(0, None)``, so that the search can settle on zero.
    starts
        How many searches to run. The first begins at ``start``, and the rest at random points.
    seed
        Chooses those points.
    errors
        How to find standard errors, as for :func:`fit_mle`.

    Warns
    -----
    ConvergenceWarning
        If the best search did not converge.
    DegenerateWarning
        When standard errors are first asked for, if some parameters have none.

    Examples
    --------
    >>> import tslit as ts
    >>> start = {"obs_var": 1.0, "level_var": 1.0}
    >>> bounds = dict.fromkeys(start, (0, None))
    >>> fit = ts.fit_state_space(ts.StateSpace.local_level, ts.datasets.nile(), start, bounds=bounds)
    >>> fit.params.round(-1).tolist(), round(fit.loglik, 4)
    ([15100.0, 1470.0], -633.4646)
    """
    checks.one_of(errors, "errors", ERRORS)
    starts, rng = checks.whole_number(starts, "starts", 1, 10_000), checks.generator(seed)
    parameters = read_parameters(build, "build", start, bounds)
    family = ParametricModel(build, read_sample(y, regressors))
    nobs = _check_start(family, parameters)
    likelihood = FilterLikelihood(family.logdensities, parameters, family)
    best, optima = search(likelihood, starts, rng)
    model = family.model(parameters.named(best.x))
    return StateSpaceFit._assemble(
        likelihood, best, nobs, errors, model=model, _sample=family.sample, _optima=tuple(optima)
    )


def search(loglik: Likelihood, starts: int, rng: np.random.Generator) -> tuple[Optimum, list[Optimum]]:
    """Search from the user's start, then from random ones. Returns the best maximum, and all."""
    best = maximize_within(loglik, loglik.parameters)
    optima = [best]
    for _ in range(starts - 1):
        point = _random_start(loglik, best, rng)
        optima.append(found := maximize_within(loglik, replace(loglik.parameters, start=point)))
        tied = abs(found.value - best.value) < _TIE
        if (found.converged and not best.converged) if tied else found.value > best.value:
            best = found
    return best, optima


def _random_start(loglik: Likelihood, best: Optimum, rng: np.random.Generator) -> Floats:
    """A point in the parameters' own units: anywhere between two bounds, and otherwise around the best yet."""
    start, lower, upper = loglik.parameters.start, loglik.parameters.lower, loglik.parameters.upper
    centre, z = np.where(best.at_bound, start, best.x), rng.standard_normal(len(start))
    low, high = np.isfinite(lower), np.isfinite(upper)
    with np.errstate(all="ignore"):
        between, factor = lower + rng.random(len(start)) * (upper - lower), np.exp(2 * z)
        choices = [between, lower + (centre - lower) * factor, upper - (upper - centre) * factor]
        point = np.select([low & high, low, high], choices, centre + z * np.abs(centre))
    for _ in range(30):
        if loglik(point) > -math.inf:
            return point
        point = (point + best.x) / 2
    return best.x


def _check_start(family: ParametricModel, parameters: Parameters) -> int:
    """Show the user any error at the start, which the search would take for a rejected point. Returns nobs."""
    first = parameters.named(parameters.start)
    if not math.isfinite(family.loglik(**first)):
        family.logdensities(**first)  # its message names the date
        raise InputError("The log-likelihood is not finite at the start. Start nearer the scale of the data.")
    seen = ~np.isnan(family.sample.values)
    free, diffuse = len(parameters.names) - len(parameters.held), family.model(first)._start.B.shape[1]
    if seen.sum() < free + diffuse:
        raise InputError(
            f"y has {seen.sum()} observed values, too few for {free} parameters and {diffuse} diffuse states."
        )
    return int(seen.any(axis=1).sum())
