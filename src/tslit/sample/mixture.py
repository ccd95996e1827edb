"""The distribution of a forecast that comes from one of several models, each with its own probability."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.results.distributions import Distribution, Normal
from tslit.sample.box_cox import BackTransformed, BoxCox


@dataclass(frozen=True, eq=False)
class Mixture:
    """For quantiles each part is a t distribution with that centre and scale; for moments it is normal."""

    weights: Floats
    parts: Sequence[Normal]
    df: Floats
    transform: BoxCox | None

    def mean(self) -> Floats:
        return np.asarray(self.weights @ np.array([part.mean() for part in self._in_units()]))

    def stderr(self) -> Floats:
        """The variance within the parts, plus that between them."""
        mean = self.mean()
        with np.errstate(invalid="ignore", over="ignore"):  # an infinite mean has had its warning
            squares = [part.stderr() ** 2 + (part.mean() - mean) ** 2 for part in self._in_units()]
        return np.where(np.isfinite(mean), np.sqrt(self.weights @ np.array(squares)), np.inf)

    def quantile(self, probability: float) -> Floats:
        """Where the average of the distribution functions is this probability: between the parts' own quantiles."""
        from scipy.optimize.elementwise import find_root  # slow to import
        from scipy.special import stdtr, stdtrit

        centre, spread = (
            np.array([getattr(part, name) for part in self.parts]).T for name in ("centre", "spread")
        )
        own = centre + stdtrit(self.df, probability) * spread
        low, width = own.min(axis=1), np.ptp(own, axis=1)
        if width.any():

            def excess(share: Floats, step: np.ndarray) -> Floats:
                z = ((low[step] + share * width[step])[:, None] - centre[step]) / spread[step]
                return np.asarray(stdtr(self.df, z) @ self.weights - probability)

            found = find_root(
                excess, (-1e-6, 1 + 1e-6), args=(np.arange(len(low)),), tolerances={"xatol": 1e-10}
            )
            low = low + np.nan_to_num(found.x) * width  # NaN only where the parts agree to rounding
        return self.transform.checked_backward(low) if self.transform else np.asarray(low)

    def _in_units(self) -> Sequence[Distribution]:
        return (
            [BackTransformed(part, self.transform) for part in self.parts] if self.transform else self.parts
        )
