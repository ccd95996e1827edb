"""A state-space model as a function of named parameters, and its likelihood."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from tslit.core.arrays import Floats
from tslit.model.data import ModelData
from tslit.optimize.mle import Likelihood
from tslit.optimize.search import evaluate
from tslit.statespace.fitted import filter_data
from tslit.statespace.likelihood import total
from tslit.statespace.model import StateSpace, require_model

Build = Callable[..., StateSpace]


@dataclass(frozen=True, eq=False)
class ParametricModel:
    """A family of models and the data. A class, unlike a closure, lets a fit be pickled."""

    build: Build
    data: ModelData

    def model(self, params: Mapping[str, float]) -> StateSpace:
        with np.errstate(all="ignore"):
            return require_model(self.build(**params), "What build returns")

    def loglik(self, /, **params: float) -> float:
        """Build the model, and run the filter."""
        model = self.model(params)
        return total(model, model._net(self.data))

    def logdensities(self, /, **params: float) -> Floats:
        return filter_data(self.model(params), self.data).logdensities


@dataclass(frozen=True, eq=False)
class FilterLikelihood(Likelihood):
    """Finds the total without storing its terms."""

    family: ParametricModel

    def __call__(self, x: Floats) -> float:
        if not self.parameters.allow(x):
            return -math.inf
        loglik = float(evaluate(self.family.loglik, **self.parameters.named(x)))
        return loglik if math.isfinite(loglik) else -math.inf

    def fitted_coefficients(self, x: Floats) -> int:
        """How many free parameters the innovations' autocorrelations depend on, near x.

        Intercepts and regression coefficients do not count. Of those that move only Q and R, as many as
        the innovations' covariance matrix has are taken to set that matrix and nothing else.
        """
        here, dynamics, noise = self._matrices(x), 0, 0
        assert here is not None
        for i in np.flatnonzero(self.parameters.lower < self.parameters.upper):
            step = 1e-3 * (abs(x[i]) or 1.0) * np.eye(len(x))[i]
            nearby = self._matrices(x + step) or self._matrices(x - step)
            if nearby is None or nearby[:2] != here[:2]:
                dynamics += 1
            elif nearby != here:
                noise += 1
        n = len(self.family.data.names)
        return dynamics + max(noise - n * (n + 1) // 2, 0)

    def _matrices(self, x: Floats) -> list[bytes] | None:
        if not self.parameters.allow(x) or self(x) == -math.inf:
            return None
        model = self.family.model(self.parameters.named(x))
        return [each.tobytes() for each in (model.transition, model.design, model.state_cov, model.obs_cov)]
