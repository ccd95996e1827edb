"""The Levenberg-Marquardt method for least squares."""

import numpy as np

from tslit.core.arrays import Data
from tslit.optimize.derivatives import default_steps, jacobian
from tslit.optimize.search import OUT_OF_STEPS, Function, Search, Tracker, point, steps


def levenberg_marquardt(
    residuals: Function, start: Data, *, tolerance: float = 1e-7, max_steps: int = 200
) -> Search:
    """The least sum of squares of a vector function, by linear regressions that are damped when they fail.

    It stops when the residuals' correlation with each of their derivatives is below ``tolerance``.
    The ``values`` of the result are sums of squares.

    Examples
    --------
    >>> import numpy as np, tslit as ts
    >>> t = np.arange(5)
    >>> ts.optimize.levenberg_marquardt(lambda x: 3 * 0.5**t - x[0] * x[1] ** t, [1, 1]).x.round(6)
    array([3. , 0.5])
    """
    f, x, damping = Tracker(residuals), point(start), 1e-3
    e = f.vector(x)
    f.visit(x, first := float(e @ e))
    with np.errstate(all="ignore"):
        for _ in steps(max_steps, tolerance):
            J = jacobian(f.vector, x, default_steps(x, 1))
            if not np.isfinite(J).all():
                return f.stop("the derivatives are undefined", converged=False)
            lengths = np.linalg.norm(J, axis=0)
            if (np.abs(J.T @ e) <= tolerance * lengths * np.linalg.norm(e)).all() or e @ e <= 1e-28 * first:
                return f.stop("the residuals are orthogonal to their derivatives")
            while True:
                trial = x - np.linalg.lstsq(J.T @ J + damping * np.diag(lengths**2), J.T @ e)[0]
                new = f.vector(trial)
                if new @ new < e @ e:
                    break
                damping *= 10
                if damping > 1e12:
                    return f.stop("no step downhill could be found", converged=False)
            x, e, damping = trial, new, max(damping / 10, 1e-12)
            f.visit(x, float(e @ e))
    return f.stop(OUT_OF_STEPS, converged=False)
