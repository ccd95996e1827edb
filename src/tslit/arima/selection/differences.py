"""How often to difference, decided by tests, since no criterion compares across orders of differencing."""

import math
from collections.abc import Callable

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.data.series import trimmed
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
    """One seasonal difference if the season is strong, at those of its points that are ever observed."""
    point, seen = np.arange(len(y)) % period, ~np.isnan(y)
    observed = np.unique(point[seen])
    if len(observed) < 2:
        return 0, "only one point of the season is observed"
    if seen.sum() <= 2 * len(observed) or np.ptp(np.flatnonzero(seen)) < 2 * period:
        return 0, "two seasons or less are too few to measure a season"
    if np.ptp(y[seen]) <= noise:
        return 0, "the series is constant"
    y = y[np.isin(point, observed)]  # a shop that is shut on Sundays has a season of six days
    found = strength(y[trimmed(y)], len(observed))
    if found > STRONG_SEASON and _is_lumpy(y, len(observed)):
        return 0, "the series is often at its floor, and its peaks do not recur a season later"
    if found > STRONG_SEASON:
        return 1, f"the seasonal strength is {found:.2f}, above {STRONG_SEASON}"
    return 0, f"the seasonal strength is {found:.2f}, not above {STRONG_SEASON}"


def _is_lumpy(y: Floats, period: int) -> bool:
    """Whether y is intermittent, and last season's value predicts it no better than its mean does.

    Over two or three seasons, STL takes a few chance peaks for a strong season.
    """
    seen, changes = y[~np.isnan(y)], y[period:] - y[:-period]
    changes = changes[~np.isnan(changes)]
    return bool(np.mean(seen == seen.min()) > 1 / 4 and np.sum(changes**2) > len(changes) * seen.var())


def plain_differences(y: Floats, noise: float, what: str) -> tuple[int, str]:
    """The result of ``count_differences``, also for series that KPSS cannot test, and the findings in words."""
    findings: list[str] = []
    line = False

    def pvalue(w: Floats) -> float:
        nonlocal line
        if line:  # its difference is constant, which needs no saying
            return 1.0
        seen = w[~np.isnan(w)]
        name = "its difference" if findings else what
        if len(seen) < kpss.LEAST_OBSERVATIONS:
            p, finding = 1.0, f"{name} is too short to test"
        elif np.ptp(seen) <= noise:
            p, finding = 1.0, f"{name} is constant"
        elif len(seen) == len(w) and np.ptp(np.diff(w)) <= noise:
            p, finding, line = 0.0, f"{name} is a straight line", True
        else:
            p = kpss_pvalue(w)
            finding = f"KPSS has p = {p:.2g} for {name}"
        findings.append(finding)
        return p

    return count_differences(y, pvalue), ", and ".join(findings)


def count_differences(y: Floats, pvalue: Callable[[Floats], float]) -> int:
    """Difference, at most twice, for as long as stationarity is rejected at 5%."""
    d = 0
    while d < 2 and pvalue(y) < 0.05:
        y, d = np.diff(y), d + 1
    return d


def kpss_pvalue(y: Floats) -> float:
    """The p-value for stationarity around a constant, with the search's few lags."""
    seen = y[~np.isnan(y)]
    q = math.floor(3 * math.sqrt(len(seen)) / 13)
    eta = kpss.statistic(y - seen.mean(), q)
    return kpss.pvalue(eta, terms=1)
