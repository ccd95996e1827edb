"""Predictions within the sample and beyond it, for given coefficients."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tslit.arima.estimation.solution import Solution
from tslit.arima.estimation.standardize import differenced
from tslit.arima.likelihood.chandrasekhar import first_gain, whiten
from tslit.arima.likelihood.coordinates import multiply_out
from tslit.arima.likelihood.gaps import predict
from tslit.arima.specification import Specification
from tslit.core.arrays import Floats
from tslit.core.checks import whole_number
from tslit.core.data.series import trimmed
from tslit.core.dates.labels import describe
from tslit.core.errors import DegenerateWarning, InputError, warn
from tslit.core.results.distributions import Normal, Student
from tslit.model.data import Future, ModelData
from tslit.model.shocks import Shocks
from tslit.process.recursion import divide

_SMALL = 500_000  # operations
_FFT_BLOCK = 1_000_000  # values


@dataclass(frozen=True, eq=False)
class ARIMAModel:
    """A model with its estimates, applied to data. Everything is on the scale of the model."""

    spec: Specification
    data: ModelData
    solution: Solution

    @cached_property
    def polynomials(self) -> tuple[Floats, Floats]:
        return multiply_out(self.solution.arma, self.spec.edges, self.spec.period)

    @cached_property
    def beta(self) -> Floats:
        beta = self.spec.held(self.spec.regression_names)
        beta[np.isnan(beta)] = self.solution.beta
        return beta

    @cached_property
    def one_step(self) -> tuple[Floats, Floats]:
        """The prediction of each value from those before it, and its standard deviation for unit shocks."""
        mean, deviation = self._errors(0)
        return mean + self._regression, deviation

    @property
    def one_step_distribution(self) -> Normal:
        """The same for the estimated shocks. Its spread is NaN if they have none, so that nothing divides by zero."""
        mean, deviation = self.one_step
        return Normal(mean, deviation * (self.solution.sigma or np.nan))

    @property
    def sigma(self) -> float:
        """The standard deviation of the shocks, corrected for the coefficients that were estimated."""
        n, spec = self.solution.nobs, self.spec
        corrected = n - spec.free_arma_count if spec.method in ("unconditional", "backcast") else n
        return self.solution.sigma * math.sqrt(corrected / (n - spec.free_count))

    def distribution(self, future: Future) -> Normal:
        """The distribution of each future value."""
        h, n = future.h, len(self.data)
        design = self.spec.design(future.regressors, n, h)
        errors = self.data.modelled - self._regression
        if h * (n + h) * max(h, *map(len, self.polynomials)) < _SMALL and not np.isnan(errors).any():
            mean, deviation = by_whitening(self.spec, *self.polynomials, errors, h)
        else:
            mean, deviation = (values[n:] for values in self._errors(h))
            if np.isinf(deviation).any():
                longer = (values[n:] for values in self._errors(h + self.spec.period))
                mean, deviation = (values[:h] for values in self._like_other_points(*longer))
        if np.isnan(deviation).any():
            raise InputError(
                "The fitted AR roots are so near the unit circle that rounding error swamps the forecast. "
                "The series is almost free of noise: use lower orders, or difference it."
            )
        if np.isnan(mean).any():
            raise _no_forecast(future.labels[np.isnan(mean)])
        centre, spread, nu = mean + self.beta @ design, self.sigma * deviation, self.solution.nu
        return Normal(centre, spread) if nu is None else Student(centre, spread, nu)

    def paths(self, forecast: Normal, count: int, shocks: Shocks) -> Floats:
        """Possible futures, a column for each: the forecast plus the psi-weighted sum of new shocks."""
        unseen = len(self.data) - trimmed(self.data.modelled).stop  # shocks have arrived since then too
        steps = unseen + len(forecast.centre)
        whole_number(steps * count, "The horizon times the number of paths")
        ar, theta = self.polynomials
        psi = divide(theta, np.convolve(np.append(1.0, -ar), np.append(1.0, -self.spec.delta)), steps - 1)
        e = shocks.draw(steps, count, self.solution.nu)[..., 0]
        errors = _convolved(psi, e)[unseen:]
        # A finite past leaves a little more variance than the weights imply, so match the exact one.
        scale = forecast.spread / np.sqrt(np.cumsum(psi**2))[unseen:]
        return np.asarray(forecast.centre[:, None] + errors * scale[:, None])

    def check_unseen_points(self, future: Future, *, automatic: bool) -> None:
        """A seasonal difference gives each point of the season a level that only its own values can fix.

        A user who asked for that difference is refused. An automatic model must forecast all the same.
        """
        if not (self.spec.seasonal[1] and np.isnan(self.data.modelled).any()):
            return
        if not (unseen := np.isinf(self._errors(future.h)[1][len(self.data) :])).any():
            return
        if not automatic:
            raise _no_forecast(future.labels[unseen])
        warn(
            f"The forecast for {describe(future.labels[unseen])} is only the average of the other points of the "
            "season, with their spread: y is missing too often at that point to fix its level.",
            DegenerateWarning,
        )

    def _like_other_points(self, mean: Floats, deviation: Floats) -> tuple[Floats, Floats]:
        """Forecast a point of the season that was never observed as a random one of those around it."""
        known, s = np.isfinite(deviation), self.spec.period
        if not known[:s].any():
            return mean, deviation
        for t in np.flatnonzero(np.isinf(deviation[:-s])).tolist():
            near = max(t - s // 2, 0) + np.arange(s)
            near = near[known[near]]
            mean[t] = mean[near].mean()
            deviation[t] = np.sqrt(np.var(mean[near] / (self.sigma or 1.0)) + np.mean(deviation[near] ** 2))
        return mean, deviation

    @cached_property
    def _regression(self) -> Floats:
        return self.beta @ self.spec.design(self.data.regressors, 0, len(self.data))

    def _errors(self, h: int) -> tuple[Floats, Floats]:
        """Predictions of the regression's error, through the sample and h steps on, with their deviations."""
        errors = np.concatenate([self.data.modelled - self._regression, np.full(h, np.nan)])
        first = int(np.isnan(errors).argmin()) if self.spec.differences else 0
        level = errors[first] if self.spec.differences else 0.0
        mean, deviation = np.full((2, len(errors)), np.inf)
        (mean[first:],), deviation[first:] = predict(
            *self.polynomials, self.spec.delta, errors[None, first:] - level
        )
        return np.where(np.isfinite(deviation), mean + level, np.nan), deviation


def _no_forecast(labels: pd.Index) -> InputError:
    return InputError(
        f"There is no forecast for {describe(labels)}: y is missing too often at that point of the season to fix "
        "its level. Supply such values, or drop the seasonal difference."
    )


def _convolved(psi: Floats, e: Floats) -> Floats:
    """Each column of e filtered by psi, in place. A few at a time, since the transforms take six times the room."""
    steps, count = e.shape
    transfer, width = np.fft.rfft(psi, 2 * steps)[:, None], max(_FFT_BLOCK // steps, 1)
    for first in range(0, count, width):
        block = e[:, first : first + width]
        block[:] = np.fft.irfft(np.fft.rfft(block, 2 * steps, axis=0) * transfer, axis=0)[:steps]
    return e


def by_whitening(spec: Specification, ar: Floats, theta: Floats, y: Floats, h: int) -> tuple[Floats, Floats]:
    """Forecasts of a complete series and their deviations, from the kernel that the fit has already compiled.

    Future standardised errors are linear in future values: z + B y. The forecast makes them zero,
    and its error is the inverse of B times them.
    """
    n, level = len(y), y[-1] if spec.differences else 0.0
    rows = np.zeros((h + 1, n + h))
    rows[0, :n], rows[1:, n:] = y - level, np.eye(h)
    phi, K, gamma = first_gain(ar, theta)
    z = whiten(phi, K, K.copy(), gamma[0], differenced(spec, rows, has_gaps=False))[0][:, -h:]
    root = np.linalg.inv(z[1:]).T if np.isfinite(z).all() else z[1:] * np.nan
    return level - root @ z[0], np.sqrt((root**2).sum(axis=1))
