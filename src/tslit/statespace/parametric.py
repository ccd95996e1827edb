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

    def dynamic_parameters(self, x: Floats) -> int:
        """How many free parameters move F, H, Q or R near x. Intercepts and regression coefficients do not."""
        matrices, count = self._matrices(x), 0
        for i in np.flatnonzero(self.parameters.lower < self.parameters.upper):
            step = 1e-3 * (abs(x[i]) or 1.0) * np.eye(len(x))[i]
            nearby = [
                each for each in (self._matrices(x + step), self._matrices(x - step)) if each is not None
            ]
            count += not nearby or any(each != matrices for each in nearby)
        return count

    def _matrices(self, x: Floats) -> list[bytes] | None:
        if not self.parameters.allow(x) or self(x) == -math.inf:
            return None
        model = self.family.model(self.parameters.named(x))
        return [each.tobytes() for each in (model.transition, model.design, model.state_cov, model.obs_cov)]
