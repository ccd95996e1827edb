"""A fitted ARIMA model."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from tslit.arima import diagnostics, saving, summary
from tslit.arima.estimation.estimator import estimate
from tslit.arima.history import History
from tslit.arima.prediction import ARIMAModel
from tslit.arima.selection.log import SearchLog
from tslit.arima.specification import Order, Specification
from tslit.core.arrays import Data, Floats, Seed
from tslit.core.checks import generator, one_of, whole_number
from tslit.core.errors import InputError
from tslit.core.results.distributions import Distribution, Empirical
from tslit.core.results.forecast import Forecast
from tslit.core.results.hypothesis_test import HypothesisTest
from tslit.core.results.summary import Summary, digits
from tslit.optimize.profile import ProfiledEstimate
from tslit.process.arma import ARMA
from tslit.sample.box_cox import BackTransformed


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ARIMAFit(ProfiledEstimate):
    """What :func:`fit_arima` and :func:`auto_arima` return. Print it for a summary.

    ``params`` lists ar1.., ma1.., sar1.., sma1.., the mean or drift, and the regressors by name.
    ``loglik`` is that of the differenced data, and ``nobs`` counts what is left after differencing
    and gaps. Standard errors come from the observed information, and are computed on first use.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.fit_arima(ts.datasets.lake_huron(), (1, 0, 1))
    ARIMA(1,0,1) by exact maximum likelihood
    (1 - 0.7449 L) (level - 579.1) = (1 + 0.3206 L) e
    <BLANKLINE>
          estimate  stderr        z      p
    ar1     0.7449  0.0777     9.59  0.000
    ma1     0.3206  0.1135     2.82  0.005
    mean  579.0555  0.3501  1653.98  0.000
    <BLANKLINE>
    observations 98   sigma2 0.4749   log-likelihood -103.25
    AIC 214.49   AICc 214.92   BIC 224.83   HQIC 218.67
    """

    _model: ARIMAModel
    _length: int  # of the history when the model was estimated
    _record: SearchLog | None

    @classmethod
    def _assemble(cls, model: ARIMAModel, length: int, record: SearchLog | None = None) -> "ARIMAFit":
        spec, solution = model.spec, model.solution
        values = np.concatenate([solution.arma, model.beta, [] if solution.nu is None else [solution.nu]])
        if spec.constant:
            values[len(solution.arma)] += _offset(spec, model.history)
        return cls(
            _names=spec.names,
            _values=values,
            _held=frozenset(spec.fixed),
            _estimated=spec.free_count + 1,
            _model=model,
            _length=length,
            _record=record,
            nobs=solution.nobs,
            converged=solution.converged,
            loglik=solution.loglik,
        )

    @property
    def order(self) -> Order:
        """(p, d, q)."""
        return self._model.spec.order

    @property
    def seasonal(self) -> Order:
        """(P, D, Q)."""
        return self._model.spec.seasonal

    @property
    def period(self) -> int:
        """The steps in a season; 1 if there is none."""
        return self._model.spec.period

    @property
    def sigma2(self) -> float:
        """The variance of the shocks. It is the maximum-likelihood estimate, except after least squares."""
        return self._model.solution.sigma**2

    @property
    def process(self) -> ARMA:
        """The ARMA of the differenced series, net of regressors, with its seasonal factors multiplied out."""
        spec, (ar, theta) = self._model.spec, self._model.polynomials
        constant = self._values[len(spec.arma_names)] if spec.constant else 0.0
        return ARMA(ar, theta[1:], self.sigma2, constant * spec.period ** spec.seasonal[1])

    @property
    def maxima(self) -> pd.DataFrame:
        """The distinct maxima that the searches found, with their ARMA coefficients: this fit, then the rest."""
        return pd.DataFrame(self._model.solution.maxima(), columns=["loglik", *self._model.spec.arma_names])

    @property
    def search(self) -> pd.DataFrame:
        """Every model that :func:`auto_arima` tried, in order, with its criteria and why any was rejected.

        ``search.attrs["differencing"]`` holds the evidence for d and D, which the summary also prints.
        """
        if self._record is None:
            raise AttributeError("Only a fit that auto_arima chose has a search.")
        return self._record.table()

    @property
    def asymptotic_cov(self) -> pd.DataFrame:
        """The covariance of the free ARMA coefficients by the large-sample formula for normal shocks."""
        return diagnostics.asymptotic_cov(self._model)

    @property
    def fitted(self) -> pd.Series:
        """The exact prediction of each value from those before it, in the units of y; NaN over the start-up.

        After a Box-Cox transform these are medians.
        """
        history, mean = self._model.history, self._model.one_step[0]
        return history.series.like(history.transform.backward(mean) if history.transform else mean)

    @property
    def residuals(self) -> pd.Series:
        """The one-step prediction errors, on the scale of the model; NaN over the start-up and at gaps."""
        history = self._model.history
        return history.series.like(history.modelled - self._model.one_step[0])

    @property
    def standardized_residuals(self) -> pd.Series:
        """Each residual over its own standard deviation, which is larger early on and after a gap.

        If the model is right these are independent and standard normal, so check it on these.
        """
        return self.residuals / (self._model.one_step[1] * (self._model.solution.sigma or np.nan))

    def residual_test(self, lags: int | None = None) -> HypothesisTest:
        """The Ljung-Box test on the standardised residuals, less a degree of freedom for each ARMA estimate.

        By default it takes 10 lags or two seasons, but no more than a fifth of the sample, and if it can
        at least three more than the estimates.
        """
        return diagnostics.residual_test(self._model, lags)

    def r_squared(self, *, differenced: bool = False) -> float:
        """The share of the variance of y, or of its differences, that the one-step predictions explain.

        It is on the scale of the model. For a trending series it is near one whatever the model.
        """
        return diagnostics.r_squared(self._model, differenced)

    def forecast(
        self,
        h: int,
        regressors: Data = None,
        *,
        method: Literal["formula", "simulation", "bootstrap"] = "formula",
        paths: int = 5000,
        seed: Seed = None,
    ) -> Forecast:
        """The distribution of the next h values, given all the data.

        The parameters are treated as known, but the variance of the shocks is corrected to
        sigma2 * nobs / (nobs - estimated coefficients). After a negative Box-Cox power the mean is
        a second-order approximation, which fails when the interval is very wide: use the median then.

        Parameters
        ----------
        h
            How many steps ahead to go.
        regressors
            Their future values, if the model has any. Columns are matched by name, and rows by
            date if they have dates; otherwise there must be exactly h rows.
        method
            ``"formula"`` gives normal intervals. With t shocks it gives t intervals, which are exact
            only one step ahead. The others summarise the paths of :meth:`simulate`.
        paths, seed
            For those others.
        """
        history = self._model.history
        if one_of(method, "method", ["formula", "simulation", "bootstrap"]) != "formula":
            drawn = self.simulate(h, regressors, paths=paths, bootstrap=method == "bootstrap", seed=seed)
            return Forecast(Empirical(drawn.to_numpy()), drawn.index, history.series.name)
        index, normal = self._model.ahead(h, regressors)
        distribution: Distribution = (
            BackTransformed(normal, history.transform) if history.transform else normal
        )
        return Forecast(distribution, index, history.series.name)

    def simulate(
        self, h: int, regressors: Data = None, *, paths: int = 1, bootstrap: bool = False, seed: Seed = None
    ) -> pd.DataFrame:
        """Possible courses of the next h values, a column for each, in the units of y.

        The shocks follow the model's distribution, or with ``bootstrap`` are drawn from its residuals.
        """
        index, distribution = self._model.ahead(h, regressors)
        drawn = self._model.paths(
            distribution, whole_number(paths, "paths", least=1), bootstrap, generator(seed)
        )
        transform = self._model.history.transform
        return pd.DataFrame(transform.checked_backward(drawn) if transform else drawn, index).rename_axis(
            columns="path"
        )

    def update(self, new: Data, regressors: Data = None) -> "ARIMAFit":
        """The same estimates with more observations, so that forecasts start from the new end.

        ``new`` holds only what comes after the last observation, and ``regressors`` their values
        then. ``loglik`` and ``nobs`` still describe the sample that was estimated on.
        """
        model = replace(self._model, history=self._model.history.extended(new, regressors))
        return self._assemble(model, self._length, self._record)

    def to_json(self) -> str:
        """The whole fit as text, its data included. Every later release of tslit will read it."""
        return saving.write(self._model, self._length, self._record)

    @classmethod
    def from_json(cls, text: str | bytes) -> "ARIMAFit":
        """The fit that :meth:`to_json` wrote. Reading it runs no code from the text."""
        return cls._assemble(*saving.read(text))

    def _covariance(self) -> Floats:
        free = np.isnan(self._model.spec.held(self._names))
        cov = np.zeros((len(free), len(free)))
        cov[np.ix_(free, free)] = self._model.solution.covariance()
        return cov

    def _profiler(self, i: int) -> Callable[[float], float]:
        spec, history, name = self._model.spec, self._model.history.head(self._length), self._names[i]
        if spec.method in ("unconditional", "backcast"):
            raise InputError(
                "Least squares maximises no likelihood, so it has no profile. Use method='exact'."
            )
        offset = _offset(spec, history) if name in spec.constant_names else 0.0

        def profile(value: float) -> float:
            if name in ("ma1", "sma1") and spec.sizes[1 if name == "ma1" else 3] == 1 and abs(value) > 1:
                return -math.inf  # beyond the circle lie only the twins of what is inside it
            try:
                held = replace(spec, fixed={**spec.fixed, name: value - offset})
                return estimate(held, history, None, self._model.solution.arma).loglik
            except InputError:
                return -math.inf

        return profile

    def _summary(self) -> Summary:
        sample = {
            "observations": f"{self.nobs:,}",
            "sigma2": digits(self.sigma2),
            "log-likelihood": f"{self.loglik:.2f}",
        }
        chosen = [self._record.note()] if self._record else []
        return Summary(
            title=summary.title(self._model.spec),
            equation=summary.equation(self._model, self._values),
            table=self._table(),
            figures=[sample, self._criteria()],
            notes=chosen + summary.notes(self._model, self._length),
        )


def _offset(spec: Specification, history: History) -> float:
    """What turns the mean of the pivoted transform into that of the textbook one."""
    return history.transform.offset if history.transform and spec.constant_names == ("mean",) else 0.0
