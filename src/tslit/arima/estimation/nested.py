"""Search a model by way of every smaller model inside it.

Each model starts from the best maximum of those with one term fewer, so a new term cannot lower
the likelihood. Most local maxima have an AR root beside an MA root, which together put a narrow
peak or trough in the spectrum. So each model also starts from a smaller one with such a pair added.
"""

from collections.abc import Iterator

import numpy as np

from tslit.arima.estimation.objective import Minimum, minimize_from, objective_values
from tslit.arima.estimation.starts import white_noise, with_pairs
from tslit.arima.likelihood.coordinates import MA, SEASONAL_MA, is_free
from tslit.arima.likelihood.problem import Problem
from tslit.core.arrays import Floats
from tslit.optimize.quasi_newton import SAME_MINIMUM

Sizes = tuple[int, ...]

_FREQUENCIES = np.pi * (np.arange(40) + 0.5) / 40
_MOST_PAIRS = 8

# The moduli of the AR and MA inverse roots: a trough, and a peak.
_REAL = np.array([[[[1, -s * ar], [1, -s * ma]] for ar, ma in ((0.85, 0.99), (0.98, 0.85))] for s in (1, -1)])
_COMPLEX = np.array(
    [
        [[[1, -2 * r * np.cos(w), r * r] for r in pair] for w in _FREQUENCIES]
        for pair in ((0.9, 0.99), (0.98, 0.85))
    ]
)


class NestedModels:
    """The models inside one problem. Each is searched once, and exactly as it would be on its own."""

    def __init__(self, problem: Problem) -> None:
        edges = problem.edges
        self.sizes: Sizes = tuple(np.diff(edges).tolist())
        # A block with a fixed coefficient keeps its size.
        self._blocks = [block for block in range(4) if is_free(problem.fixed, edges[block], edges[block + 1])]
        self._problem, self._origin = problem, white_noise(problem)
        self._searched: dict[Sizes, tuple[Problem, list[Minimum]]] = {}

    def __len__(self) -> int:
        return int(np.prod([self.sizes[block] + 1 for block in self._blocks]))

    def search(self, sizes: Sizes) -> tuple[Problem, list[Minimum]]:
        """The problem with blocks of these sizes, and where each of its searches ended, best first."""
        if sizes not in self._searched:
            first = self._problem.edges.tolist()
            kept = [first[block] + i for block in range(4) for i in range(sizes[block])]
            edges = np.array([0, sizes[0], sizes[0] + sizes[1], sum(sizes[:3]), len(kept)])
            problem = self._problem._replace(edges=edges, fixed=self._problem.fixed[kept])
            self._searched[sizes] = problem, self._multistart(sizes, problem, self._origin[kept])
        return self._searched[sizes]

    def _smaller(self, sizes: Sizes, blocks: Sizes, by: int) -> tuple[Problem, Minimum] | None:
        smaller = list(sizes)
        for block in blocks:
            if block not in self._blocks or sizes[block] < by:
                return None
            smaller[block] -= by
        problem, found = self.search(tuple(smaller))
        return problem, found[0]

    def _multistart(self, sizes: Sizes, problem: Problem, origin: Floats) -> list[Minimum]:
        if has_one_maximum(sizes):
            return minimize_from([origin], problem)
        parents = [(parent[1], block) for block in range(4) if (parent := self._smaller(sizes, (block,), 1))]
        if not parents:
            return minimize_from([origin], problem)
        best, block = min(parents, key=lambda parent: parent[0].value)
        end = problem.edges[block + 1] - 1
        u = np.concatenate([best.u[:end], [0.0], best.u[end:]])
        # On the unit circle the slope across it is zero, even where it is no longer a maximum, so step off it.
        starts = [origin, 0.99 * u, *self._pairs(sizes, problem)]
        if sizes[0] == sizes[2] == 0 < sizes[MA] and MA in self._blocks:
            # An over-differenced series has a local maximum near theta = -1.
            starts.append(np.append(0.97, origin[1:]))
        found = minimize_from(starts, problem, tolerance=SAME_MINIMUM)
        if found[0].value <= best.value + SAME_MINIMUM / problem.nobs:
            return found
        return minimize_from([u], problem, found)

    def _pairs(self, sizes: Sizes, problem: Problem) -> Iterator[Floats]:
        """The most promising real pair at each end of the spectrum, and complex pairs at several frequencies."""
        for by, factors in ((1, _REAL), (2, _COMPLEX)):
            if smaller := self._smaller(sizes, (0, 1), by):
                inner, best = smaller
                points = with_pairs(best.u, inner.edges, inner.fixed, factors.reshape(-1, 2, by + 1))
                values = objective_values(points, problem)
                yield from points[_local_minima(values.reshape(2, -1))[:_MOST_PAIRS]]


def has_one_maximum(sizes: Sizes) -> bool:
    """The likelihood of a plain autoregression is close to that of a linear regression."""
    return sizes[MA] + sizes[SEASONAL_MA] == 0 and 0 in (sizes[0], sizes[2])


def _local_minima(values: Floats) -> np.ndarray:
    """The flat positions of the local minima along each row, lowest first."""
    lowest = values < np.inf
    lowest[:, 1:] &= values[:, 1:] < values[:, :-1]
    lowest[:, :-1] &= values[:, :-1] <= values[:, 1:]
    where = np.flatnonzero(lowest)
    return where[values.ravel()[where].argsort()]
