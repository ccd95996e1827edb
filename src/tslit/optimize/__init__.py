"""The classical searches, each short enough to read, and numerical derivatives.

Searches look for a maximum, but ``newton_root`` for a zero and ``levenberg_marquardt`` for least squares.
Each returns a :class:`Search` with
every point that it stood on and the reason that it stopped. A function may return NaN or an
infinity at a point that it rejects. To estimate a model, use :func:`~tslit.fit_mle`.
"""

from tslit.optimize.bracketing import binary_search, golden_section
from tslit.optimize.derivatives import gradient, hessian
from tslit.optimize.grid import grid_search
from tslit.optimize.marquardt import levenberg_marquardt
from tslit.optimize.newton import bfgs, newton_raphson, newton_root
from tslit.optimize.search import Search
from tslit.optimize.simplex import downhill_simplex

__all__ = [
    "Search",
    "bfgs",
    "binary_search",
    "downhill_simplex",
    "golden_section",
    "gradient",
    "grid_search",
    "hessian",
    "levenberg_marquardt",
    "newton_raphson",
    "newton_root",
]
