"""Fit and score many models with the same differencing, preparing the data only once."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tslit.arima.estimation.estimator import exact_fit, prepare
from tslit.arima.estimation.objective import Minimum, coefficients, minimize_from
from tslit.arima.estimation.solution import full_loglik, solve
from tslit.arima.estimation.standardize import Standardized
from tslit.arima.prediction import ARIMAModel
from tslit.arima.selection.log import Candidate
from tslit.arima.specification import Specification
from tslit.core.arrays import Floats, Integers
from tslit.core.errors import InputError
from tslit.core.jit import kernel
from tslit.core.results.criteria import criteria
from tslit.model.data import ModelData
from tslit.process.levinson import partials_from_ar

MARGIN = 1.01  # a model with a root nearer the unit circle than this forecasts badly


class Orders(NamedTuple):
    p: int
    q: int
    P: int
    Q: int
    constant: bool


class ScoredModel(NamedTuple):
    score: float  # infinite if the model is rejected
    candidate: Candidate
    standardized: Standardized | None = None
    minimum: Minimum | None = None


class CandidateSet:
    """``base`` gives the differencing, the period and the regressors. ``entries`` grows as models are scored."""

    def __init__(self, base: Specification, data: ModelData, criterion: str) -> None:
        self.base, self.data, self.criterion = base, data, criterion
        self.entries: dict[Orders, ScoredModel] = {}
        self._prepared: dict[bool, Standardized | InputError] = {}

    def score(self, orders: Orders) -> float:
        """The criterion of a model, which is fitted by one search the first time that it is asked for."""
        if orders not in self.entries:
            self.entries[orders] = self._fit(orders)
        return self.entries[orders].score

    def best(self) -> Orders:
        """The lowest score, and among equals the fewest terms."""
        return min(self.entries, key=lambda orders: (self.entries[orders].score, sum(orders)))

    def best_score(self) -> float:
        return self.entries[self.best()].score

    def model(self, orders: Orders) -> ARIMAModel:
        """The very fit that was scored."""
        _, candidate, standardized, minimum = self.entries[orders]
        if standardized is None or minimum is None:
            raise InputError(f"No model can be fitted. {candidate.rejected}")
        (p, q, P, Q, constant), base = orders, self.base
        spec = replace(
            base, order=(p, base.order[1], q), seasonal=(P, base.seasonal[1], Q), constant=constant
        )
        return ARIMAModel(spec, self.data, solve(standardized, [minimum]))

    def _fit(self, orders: Orders) -> ScoredModel:
        (p, q, P, Q, constant), base = orders, self.base
        label = (p, base.order[1], q, P, base.seasonal[1], Q, constant)
        standardized, k = self._data(constant), p + q + P + Q
        M = k + constant + len(base.regressors) + 1
        if isinstance(standardized, InputError):
            return ScoredModel(math.inf, Candidate(*label, *_UNSCORED, str(standardized)))
        if k and (
            standardized.problem.nobs <= M + 1 or max(p, q, base.period * max(P, Q)) >= standardized.span
        ):
            return ScoredModel(math.inf, Candidate(*label, *_UNSCORED, "too few observations"))

        problem = standardized.problem._replace(
            edges=np.array([0, p, p + q, p + q + P, k]), fixed=np.full(k, np.nan)
        )
        minimum = minimize_from([np.zeros(k)], problem)[0] if standardized.scale else exact_fit(problem)
        loglik = full_loglik(standardized, minimum.value) if standardized.scale else math.inf
        scores = criteria(loglik, M, problem.nobs)
        rejected = "" if minimum.converged else "the search did not converge"
        if near_circle(coefficients(minimum.u, problem), problem.edges, base.period):
            rejected = f"a root is within {MARGIN} of the unit circle"
        candidate = Candidate(
            *label, loglik, scores["aic"], scores["aicc"], scores["bic"], scores["hqic"], rejected
        )
        return ScoredModel(
            math.inf if rejected else scores[self.criterion],
            candidate,
            standardized._replace(problem=problem),
            minimum,
        )

    def _data(self, constant: bool) -> Standardized | InputError:
        if constant not in self._prepared:
            try:
                self._prepared[constant] = prepare(replace(self.base, constant=constant), self.data)
            except InputError as error:
                self._prepared[constant] = error
        return self._prepared[constant]


_UNSCORED = (math.nan, math.nan, math.nan, math.nan, math.nan)


@kernel
def near_circle(c: Floats, edges: Integers, period: int) -> bool:
    """Whether shrinking every root by the margin would take one inside the circle."""
    for block in range(4):
        phi = c[edges[block] : edges[block + 1]].copy()
        for i in range(len(phi)):
            phi[i] *= (-1.0 if block % 2 else 1.0) * MARGIN ** (
                (i + 1) * (min(period, 12) if block > 1 else 1)
            )
        for alpha in partials_from_ar(phi):
            if not abs(alpha) < 1.0:
                return True
    return False
