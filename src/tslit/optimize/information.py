"""From the curvature of a log-likelihood to the covariance of its maximum, whatever the parameters' units."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from tslit.core.arrays import Floats

RISE = 1e-4  # the second difference at a hundredth of a standard error
_SINGULAR = 1e-6  # the accuracy of a Hessian found with such steps, relative to its diagonal


def natural_steps(
    f: Callable[[Floats], float], x: Floats, longest: float = math.inf, rise: float = RISE
) -> Floats:
    """For each coordinate, a step over which the second difference of f is about ``rise``.

    The step is NaN where f is flat over any step up to ``longest``, or is rejected too close to x.
    """
    centre, steps = f(x), np.full(len(x), np.nan)
    for i, unit in enumerate(np.eye(len(x))):
        h, short, long = min(1e-3 * (abs(x[i]) or 1), longest), 0.0, math.inf
        for _ in range(40):
            found = abs(f(x + h * unit) + f(x - h * unit) - 2 * centre)
            if rise / 10 < found < rise * 10:
                steps[i] = h
                break
            short, long = (h, long) if found < rise else (short, h)
            if short >= longest or long < 1.2 * short:
                break
            guess = (
                h * min(max(math.sqrt(rise / max(found, 1e-300)), 0.01), 100) if found < math.inf else h / 10
            )
            h = min(guess if short < guess < long else math.sqrt(short * long), longest)
    return steps


def invert_information(
    information: Floats, rougher: Floats | None = None
) -> tuple[Floats, NDArray[np.bool_]]:
    """The inverse over the directions of clear positive curvature, and the coordinates involved in the rest.

    ``rougher`` is the same matrix from longer steps. Straight steps fall off a flat ridge that bends, so they
    find a curvature along it, which is known to be false because it grows with the step.
    """
    curved = np.isfinite(np.diag(information)) & (np.diag(information) > 0)
    curved &= np.isfinite(information[curved]).all(axis=0)
    block, roots = np.ix_(curved, curved), np.sqrt(np.diag(information)[curved])
    scale = np.outer(roots, roots)
    values, vectors = np.linalg.eigh(information[block] / scale)
    positive = values > _SINGULAR
    if rougher is not None and np.isfinite(rougher[block]).all():
        positive &= np.diag(vectors.T @ (rougher[block] / scale) @ vectors) < 2 * values

    inverse, undetermined = np.zeros_like(information), ~curved
    inverse[block] = (vectors[:, positive] / values[positive]) @ vectors[:, positive].T / scale
    undetermined[curved] = (np.abs(vectors[:, ~positive]) > 1e-3).any(axis=1)
    return inverse, undetermined


def mask_undetermined(cov: Floats, which: NDArray[np.bool_]) -> Floats:
    """The covariance with NaN in these rows and columns."""
    return np.where(which | which[:, None], np.nan, (cov + cov.T) / 2)
