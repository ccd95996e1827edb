"""Draw states and observations from a model."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tslit.core import checks
from tslit.core.arrays import Data, Floats
from tslit.core.errors import InputError
from tslit.core.jit import kernel
from tslit.statespace.algebra import dot
from tslit.statespace.data import read_sample
from tslit.statespace.system import System, at

if TYPE_CHECKING:
    from tslit.statespace.model import StateSpace


@kernel
def generate(system: System, shocks: Floats, x: Floats, y: Floats) -> None:
    """Fill x from its first row, and y, given standard normal shocks for each."""
    r = x.shape[1]
    for t in range(len(y)):
        F, c, G = at(system.F, t), at(system.c, t), at(system.G, t)
        H, d, C = at(system.H, t), at(system.d, t), at(system.C, t)
        for i in range(len(H)):
            y[t, i] = d[i] + dot(H[i], x[t]) + dot(C[i], shocks[t, r:])
        for j in range(r):
            x[t + 1, j] = c[j] + dot(F[j], x[t]) + dot(G[j], shocks[t, :r])


def simulate(
    model: "StateSpace", T: int, rng: np.random.Generator, regressors: Data
) -> tuple[Data, pd.DataFrame]:
    n, r = model.design.shape[-2:]
    checks.whole_number(T * (r + n), "The number of values to simulate", most=3 * checks.MAX_LENGTH)
    model._require_dates(T, "the simulation")
    sample = read_sample(np.zeros((T, n)), regressors)
    x, y, effects = np.zeros((T + 1, r)), np.zeros((T, n)), sample.effects(model)
    x[0] = model._start.m + model._start.A @ rng.standard_normal(r)
    generate(model._system, rng.standard_normal((T, r + n)), x, y)
    if not (np.isfinite(x[:T]).all() and np.isfinite(y).all()):
        raise InputError(
            f"The state explodes beyond what a float can hold within {T:,} dates. Simulate fewer."
        )
    return sample.like(y + effects), pd.DataFrame(x[:T], columns=list(model.state_names))
