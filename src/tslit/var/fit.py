"""A fitted VAR, and what can be asked of it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tslit.core import checks
from tslit.core.arrays import Floats, Seed, read_only
from tslit.core.data.names import locate, symbol
from tslit.core.errors import InputError, listing
from tslit.core.results.estimate import LikelihoodEstimate
from tslit.core.results.hypothesis_test import HypothesisTest, chi_square_test
from tslit.core.results.responses import ImpulseResponse, VarianceDecomposition
from tslit.core.results.summary import Summary, digits
from tslit.core.results.vector_forecast import VectorForecast
from tslit.var.bootstrap import bootstrap_responses
from tslit.var.diagnostics import granger_statistic, portmanteau
from tslit.var.least_squares import Regression, regression_matrix
from tslit.var.linear import finite
from tslit.var.order import penalties
from tslit.var.process import VAR
from tslit.var.recursion import recur
from tslit.var.responses import forecast_mse
from tslit.var.sample import Sample

_MOST_COVARIANCES = 10_000  # parameters; their covariance matrix then takes 800 MB


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class VARFit(LikelihoodEstimate):
    """What :func:`fit_var` returns. Print it for a summary.

    A parameter is named after its equation and its regressor, as in ``"sales:price(t-1)"`` and
    ``"sales:intercept"``. ``cov`` is the covariance of the parameters, and ``process.cov`` that of the shocks.
    """

    _sample: Sample
    _R: Floats  # this and the regression are for the standardised data
    _regression: Regression
    _search: pd.DataFrame | None
    _choice: str
    process: VAR
    """The estimated process. Its ``cov`` divides by ``nobs`` less the coefficients of one equation."""

    @property
    def order(self) -> int:
        """The number of lags, p."""
        return len(self.process.coefficients)

    @property
    def search(self) -> pd.DataFrame | None:
        """The criteria of every order tried, all on the same dates; ``None`` if p was given."""
        return None if self._search is None else self._search.copy()

    @property
    def aicc(self) -> float:
        """-2 loglik + 2M nobs / (nobs - m - n - 1), for n equations with m coefficients each."""
        return self._scores["aicc"]

    @property
    def stderr(self) -> pd.Series:
        """The standard errors: the roots of the diagonal of ``cov``."""
        errors = np.outer(np.sqrt(np.diag(self.process.cov)), np.linalg.norm(self._root, axis=1))
        return pd.Series(errors.ravel(), list(self._names), name="stderr")

    @property
    def residuals(self) -> pd.DataFrame:
        """The errors of the one-step predictions; NaN over the first p dates."""
        return self._sample.frame(self._sample.scale * self._errors)

    @property
    def fitted(self) -> pd.DataFrame:
        """The one-step predictions; NaN over the first p dates."""
        sample = self._sample
        return sample.frame(sample.centre + sample.scale * (sample.z[self.order :] - self._errors))

    def forecast(self, h: int) -> VectorForecast:
        """The next h steps. The intervals take the coefficients as known, so they are a little narrow."""
        h = self.process._count(h, "h", least=1)
        sample, (B, Phi, _), p = self._sample, self._regression, self.order
        z = np.vstack([sample.z[len(sample.z) - p :], np.tile(B[0], (h, 1))])
        recur(Phi, z)
        with np.errstate(all="ignore"):
            mean = sample.centre + sample.scale * z[p:]
            mse = forecast_mse(self.process.impulse_response(h - 1).values)
        return VectorForecast(finite(mean), finite(mse), sample.calendar.future(h), sample.names)

    def impulse_response(
        self,
        steps: int,
        *,
        orthogonal: bool = True,
        cumulative: bool = False,
        draws: int = 0,
        seed: Seed = None,
    ) -> ImpulseResponse:
        """The responses at steps 0, ..., steps, with bands if ``draws`` is given.

        Parameters
        ----------
        steps
            The last step.
        orthogonal
            Whether a shock is one standard deviation of the part of a series' shock that the shocks
            of earlier series do not explain, so that the order of the columns matters. Otherwise it
            is one unit in one equation.
        cumulative
            Whether to sum the responses, which turns those of a growth rate into those of a level.
        draws
            How many samples to rebuild from the residuals and fit again; 1000 is usual. The bands
            suppose that the shocks are independent over time, and cover too rarely near a unit root.
        seed
            The source of randomness.
        """
        result = self.process.impulse_response(steps, orthogonal=orthogonal, cumulative=cumulative)
        draws = checks.whole_number(draws, "draws", most=min(checks.MAX_LENGTH // result.values.size, 10**6))
        rng, scale, start = checks.generator(seed), self._sample.scale, self._sample.z[: self.order]
        if draws == 0:
            return result
        try:
            with np.errstate(all="ignore"):
                found = bootstrap_responses(
                    self._regression, start, self._errors, int(steps), orthogonal, draws, rng
                )
                found *= scale[:, None] / (1 if orthogonal else scale)
                return replace(result, draws=read_only(finite(found.cumsum(axis=1) if cumulative else found)))
        except np.linalg.LinAlgError:
            raise InputError(
                f"{self.nobs} residuals are too few to resample: a sample came out collinear."
            ) from None

    def variance_decomposition(self, steps: int) -> VarianceDecomposition:
        """The share of each orthogonal shock in the errors of forecasts 1, ..., steps ahead."""
        return self.process.variance_decomposition(steps)

    def granger(
        self, cause: Hashable | Sequence[Hashable], effect: Hashable | Sequence[Hashable]
    ) -> HypothesisTest:
        """The Wald test that no lag of ``cause`` enters the equation of ``effect``. Each may be a list."""
        names, (B, _, C) = self.process.names, self._regression
        causes, effects = locate(cause, names, "cause"), locate(effect, names, "effect")
        if both := [names[j] for j in causes if j in effects]:
            raise InputError(
                f"{both[0]!r} is both cause and effect. Granger causality is between different series."
            )
        if self.order == 0:
            raise InputError("A VAR(0) has no lags to test. Fit it again with p=1 or more.")
        rows = [1 + i * len(names) + j for i in range(self.order) for j in causes]
        root = np.linalg.inv(self._R[: len(B), : len(B)])[rows]
        statistic = granger_statistic(B[np.ix_(rows, effects)], root @ root.T, C[effects] @ C[effects].T)
        source, target = (listing([symbol(names[j]) for j in group]) for group in (causes, effects))
        null = f"the past of {source} does not help to predict {target}"
        return chi_square_test("Granger causality test", null, statistic, len(rows) * len(effects))

    def residual_test(self, lags: int | None = None) -> HypothesisTest:
        """The portmanteau test that the residuals are uncorrelated with each other's past, up to ``lags``.

        ``lags`` must exceed p. By default it is p + 10, or less where that is over a fifth of the sample.
        """
        n, p = len(self.process.names), self.order
        if lags is None:
            lags = max(min(p + 10, self.nobs // 5), p + 1)
        lags = checks.whole_number(lags, f"For a VAR({p}) on {self.nobs} dates, lags", p + 1, self.nobs - 1)
        null = f"the residuals are white noise up to lag {lags}"
        return chi_square_test("Portmanteau test", null, portmanteau(self._errors, lags), n * n * (lags - p))

    @property
    def _scores(self) -> dict[str, float]:
        costs = penalties(len(self.process.names), self.order, self.nobs)
        return {name: cost - 2 * self.loglik for name, cost in costs.items()}

    @cached_property
    def _errors(self) -> Floats:
        Z, B = regression_matrix(self._sample.z, self.order), self._regression.B
        return Z[:, len(B) :] - Z[:, : len(B)] @ B

    @property
    def _root(self) -> Floats:
        """A matrix that, times its transpose, is the inverse of X'X in the user's units."""
        m, sample = len(self._regression.B), self._sample
        root = np.linalg.inv(self._R[:m, :m]) / np.append(1, np.tile(sample.scale, self.order))[:, None]
        root[0] -= np.tile(sample.centre, self.order) @ root[1:]
        return np.asarray(root)

    def _covariance(self) -> Floats:
        if len(self._names) > _MOST_COVARIANCES:
            raise InputError(f"{len(self._names):,} parameters are too many for cov. Use stderr or granger.")
        root = self._root
        return np.asarray(np.kron(self.process.cov, root @ root.T))

    def _summary(self) -> Summary:
        x, names = self.process, [symbol(name) for name in self.process.names]
        cells = [f"{digits(b)} ({digits(error)})" for b, error in zip(self._values, self.stderr, strict=True)]
        regressors = self._sample.regressors(self.order)
        table = [["", *names], *([name, *cells[i :: len(regressors)]] for i, name in enumerate(regressors))]
        terms = [f"Phi{i} y(t-{i})" for i in range(1, self.order + 1)]
        terms[1:-1] = ["..."] if self.order > 3 else terms[1:-1]
        figures = {"observations": f"{self.nobs:,}", "log-likelihood": f"{self.loglik:.2f}"}
        return Summary(
            title=f"VAR({self.order}){self._choice}, with a column for each equation and standard errors in brackets",
            equation=" + ".join(["y(t) = intercept", *terms, "e(t)"]),
            table=[*table, ["shock s.d.", *map(digits, np.sqrt(np.diag(x.cov)))]],
            figures=[figures | {"largest inverse root": f"{x._radius:.3f}"}, self._criteria()],
            notes=[] if x.is_stable else ["the estimate is not stable, so the usual tests and bands fail."],
        )
