"""Whether to search on steps that keep the season in place, or on the calendar's own.

The two differ where there are holidays or changes of the clocks. A seasonal model needs the first. For any
other, trading days are consecutive and hours are elapsed time.
"""

import numpy as np

from tslit.core.arrays import Floats

_LEVEL = 0.01


def shows_season(y: Floats, period: int) -> bool:
    """Whether the changes in y differ in mean over the season, or are correlated with those a season before.

    This only spares the slower search across gaps, so a series too short to tell counts as seasonal.
    """
    from scipy.special import fdtrc, ndtr  # slow to import

    e = np.diff(y / (np.nanmax(np.abs(y)) or 1.0))
    seen = ~np.isnan(e)
    n = int(seen.sum())
    if n < 4 * period:
        return True
    e -= e[seen].mean()
    point = np.flatnonzero(seen) % period
    means = np.bincount(point, e[seen]) / np.maximum(np.bincount(point), 1)
    between, within = np.sum(means[point] ** 2), np.sum((e[seen] - means[point]) ** 2)
    products = e[period:] * e[:-period]
    spread = np.sqrt(np.nansum(products**2))  # which allows for changing volatility
    if within == 0 or spread == 0:
        return True
    F, z = between / (period - 1) / (within / (n - period)), np.nansum(products) / spread
    return bool(min(fdtrc(period - 1, n - period, F), 2 * ndtr(-abs(z))) < _LEVEL)
