"""How often to difference, decided by tests, since no criterion compares across orders of differencing."""

import math

import numpy as np

from tslit.core.arrays import Floats
from tslit.model.data import ModelData
from tslit.sample import kpss
from tslit.sample.seasons import strength
from tslit.sample.trend import unexplained

STRONG_SEASON = 0.64


def choose_differences(
    data: ModelData, period: int, d: int | None, D: int | None
) -> tuple[int, int, list[str]]:
    """d and D, where they are not given, and the evidence for each in words."""
    y, what, evidence = data.modelled, "the series", []
    noise = 64 * data.rounding
    if data.regressors:
        residual = unexplained(y, np.column_stack([np.ones(len(y)), *data.regressors.values()]))
        y, noise = (0 * y if residual is None else residual), 1e-12
        what = "the regression's residual"
    if D is None and period > 1:
        D, why = seasonal_differences(y, period, noise)
        evidence.append(f"D = {D}: {why}.")
    D = D or 0
    for _ in range(D):
        y, what = y[period:] - y[:-period], f"the seasonal difference of {what}"
    if d is None:
        d, why = plain_differences(y, noise, what)
        evidence.append(f"d = {d}: {why}.")
    return d, D, evidence


def seasonal_differences(y: Floats, period: int, noise: float) -> tuple[int, str]:
    """One seasonal difference if the season is strong."""
    seen = np.flatnonzero(~np.isnan(y))
    if len(seen) <= 2 * period:
        return 0, "two seasons or less are too few to measure a season"
    if len(np.unique(seen % period)) < period:
        return 0, "some point of the season is never observed"
    if np.ptp(y[seen]) <= noise:
        return 0, "the series is constant"
    found = strength(y[seen[0] : seen[-1] + 1], period)
    if found > STRONG_SEASON:
        return 1, f"the seasonal strength is {found:.2f}, above {STRONG_SEASON}"
    return 0, f"the seasonal strength is {found:.2f}, not above {STRONG_SEASON}"


def plain_differences(y: Floats, noise: float, what: str) -> tuple[int, str]:
    """Difference, at most twice, for as long as KPSS rejects stationarity at 5%."""
    findings: list[str] = []
    for d in range(2):
        seen = y[~np.isnan(y)]
        if len(seen) < kpss.LEAST_OBSERVATIONS:
            return d, ", and ".join([*findings, f"{what} is too short to test"])
        if np.ptp(seen) <= noise:
            return d, ", and ".join([*findings, f"{what} is constant"])
        if len(seen) == len(y) and np.ptp(np.diff(y)) <= noise:
            return d + 1, ", and ".join([*findings, f"{what} is a straight line"])
        p = kpss.pvalue(kpss.statistic(y - seen.mean(), int(3 * math.sqrt(len(seen)) / 13)), 1)
        findings.append(f"KPSS has p = {p:.2g} for {what}")
        if p >= 0.05:
            return d, ", and ".join(findings)
        y, what = np.diff(y), "its difference"
    return 2, ", and ".join(findings)
