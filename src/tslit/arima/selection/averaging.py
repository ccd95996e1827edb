"""Forecast with many ARIMA models at once, since the data seldom single one out."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from tslit.arima.estimation.solution import regression_root
from tslit.arima.interface import assemble_and_warn
from tslit.arima.prediction import ARIMAModel
from tslit.arima.selection.automatic import Criterion, read_settings
from tslit.arima.selection.candidates import CandidateSet, Orders
from tslit.core.arrays import Data, Floats
from tslit.core.results.distributions import Normal
from tslit.core.results.forecast import Forecast
from tslit.sample.mixture import Mixture

_NEGLIGIBLE = 10.0  # a model this far behind the best has under 1% of its weight


class Member(NamedTuple):
    weight: float
    model: ARIMAModel
    root: Floats  # each column moves the regression coefficients by one standard error


@dataclass(frozen=True, eq=False, repr=False)
class ARIMAAverage:
    """What :func:`average_arima` returns."""

    _members: tuple[Member, ...]

    @property
    def weights(self) -> pd.Series:
        """The weight of each model, largest first. They sum to one."""
        specs = [member.model.spec for member in self._members]
        names = pd.Index([" with ".join([str(spec), *spec.constant_names]) for spec in specs], name="model")
        return pd.Series([member.weight for member in self._members], names, name="weight")

    def forecast(self, h: int, regressors: Data = None) -> Forecast:
        """The mixture of the models' forecast distributions, with arguments as for :meth:`ARIMAFit.forecast`.

        Each allows for the error in its mean, drift and regression coefficients, and has the
        tails of a t distribution because its variance is estimated. Their disagreement widens the intervals too.
        ``stderr`` leaves out the t tails.
        """
        history, distributions = self._members[0].model.history, []
        for member in self._members:
            index, distribution = member.model.ahead(h, regressors)
            distributions.append(_with_regression_error(member, distribution, h, regressors))
        df = [member.model.solution.nobs - member.model.spec.free_count for member in self._members]
        mixture = Mixture(
            np.array([member.weight for member in self._members]),
            distributions,
            np.array(df),
            history.transform,
        )
        return Forecast(mixture, index, history.series.name)

    def update(self, new: Data, regressors: Data = None) -> "ARIMAAverage":
        """The same models and weights with more observations, as in :meth:`ARIMAFit.update`."""
        history = self._members[0].model.history.extended(new, regressors)
        return ARIMAAverage(
            tuple(each._replace(model=replace(each.model, history=history)) for each in self._members)
        )

    def __repr__(self) -> str:
        table = self.weights.head(8).to_string(header=False, float_format="{:.3f}".format)
        return f"Average of {len(self._members)} ARIMA models, of which the heaviest are\n{table}"


def average_arima(
    y: Data,
    *,
    period: int | None = None,
    regressors: Data = None,
    box_cox: float | Literal["auto"] | None = None,
    criterion: Criterion = "aicc",
    search: Literal["stepwise", "exhaustive"] = "stepwise",
    max_p: int = 5,
    max_q: int = 5,
    max_P: int = 2,
    max_Q: int = 2,
) -> ARIMAAverage:
    """Average over the models that :func:`auto_arima` visits, and over orders of differencing.

    Within one differencing a model's weight is proportional to exp(-criterion / 2). No criterion
    compares across differencing, and the tests often err, so three choices get a third each: the
    (d, D) of the tests; d = 1 with that D; and one difference in all, seasonal if D is, which
    allows a drift. They may coincide. The arguments are those of :func:`auto_arima`.

    Examples
    --------
    >>> import tslit as ts
    >>> average = ts.average_arima(ts.datasets.nile())
    >>> average.weights.index[0]
    'ARIMA(1,1,1)'
    >>> average.forecast(1).mean.round(-1).tolist()
    [810.0]
    """
    settings = read_settings(
        y, period, None, regressors, box_cox, criterion, search, (max_p, max_q, max_P, max_Q)
    )
    first, _ = settings.first_search(None, None)
    d, D = first.base.order[1], first.base.seasonal[1]
    searches = {d: first}
    for other in {1, 1 - D} - {d}:
        searches[other] = settings.candidates(other, D)

    shares = [searches[each] for each in (d, 1, 1 - D)]
    for candidates in shares:
        if (
            candidates.score(candidates.best()) == -math.inf
        ):  # a model without error leaves no room for others
            assemble_and_warn(candidates.model(candidates.best()))
            return ARIMAAverage((_member(candidates, candidates.best(), 1.0),))
    shares = [candidates for candidates in shares if candidates.score(candidates.best()) < math.inf] or [
        first
    ]
    members = [
        member
        for candidates in dict.fromkeys(shares)
        for member in akaike_weights(candidates, shares.count(candidates) / len(shares))
    ]
    return ARIMAAverage(tuple(sorted(members, key=lambda member: -member.weight)))


def akaike_weights(candidates: CandidateSet, share: float) -> list[Member]:
    """Divide a share of the weight among the models of one search, in proportion to exp(-criterion / 2)."""
    best = candidates.score(candidates.best())
    behind = {orders: entry.score - best for orders, entry in candidates.entries.items()}
    odds = {orders: math.exp(-gap / 2) for orders, gap in behind.items() if gap < _NEGLIGIBLE}
    return [_member(candidates, orders, share * each / sum(odds.values())) for orders, each in odds.items()]


def _member(candidates: CandidateSet, orders: Orders, weight: float) -> Member:
    model, data = candidates.model(orders), candidates.entries[orders].data
    root = regression_root(data, model.solution.arma) if data and data.scale else np.zeros((0, 0))
    return Member(weight, model, root)


def _with_regression_error(member: Member, distribution: Normal, h: int, regressors: Data) -> Normal:
    """A forecast is linear in the regression coefficients, so moving them by each column gives its variance."""
    model, variance = member.model, distribution.spread**2
    for shift in member.root.T:
        beta = model.solution.beta + shift * model.sigma / model.solution.sigma
        moved = replace(model, solution=replace(model.solution, beta=beta))
        variance = variance + (moved.ahead(h, regressors)[1].centre - distribution.centre) ** 2
    return Normal(distribution.centre, np.sqrt(variance))
