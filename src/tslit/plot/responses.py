"""A grid of impulse responses."""

from collections.abc import Hashable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from tslit.core.arrays import Floats
from tslit.core.data.names import locate, symbol
from tslit.core.errors import InputError
from tslit.core.results.forecast import central_quantiles
from tslit.core.results.responses import ImpulseResponse
from tslit.plot.canvas import GREY, STYLE, plain

_MOST_PANELS = 144


def impulse_response(
    result: ImpulseResponse,
    *,
    responses: Hashable | Sequence[Hashable] = None,
    shocks: Hashable | Sequence[Hashable] = None,
    level: float = 0.95,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw impulse responses, with their bootstrap bands if they have any.

    The axes come back as an array with a row for each response and a column for each shock.

    Parameters
    ----------
    result
        What the ``impulse_response`` method of a fit or a process returned.
    responses, shocks
        The names of the series to show as rows and as columns; all of them by default.
    level
        The probability of the bands.
    ax
        The axes to draw on, one for each panel, row by row.

    Examples
    --------
    >>> import numpy as np, tslit as ts
    >>> fit = ts.fit_var(np.log(ts.datasets.west_german_macro()).diff(), 2)
    >>> ts.plot.impulse_response(fit.impulse_response(8, draws=200, seed=0), shocks="income").shape
    (3, 1)
    """
    if not isinstance(result, ImpulseResponse):
        raise InputError(f"Pass impulse responses, fit.impulse_response(steps), not {type(result).__name__}.")
    names, tails = result.names, central_quantiles(level)
    rows = locate(names if responses is None else responses, names, "responses")
    columns = locate(names if shocks is None else shocks, names, "shocks")
    with plt.style.context(STYLE):
        # Unit shocks are in different units, so only the responses to orthogonal ones share a scale.
        axes = _grid(ax, len(rows), len(columns), shared=result.orthogonal)
        for line, i in zip(axes, rows, strict=True):
            for panel, j in zip(line, columns, strict=True):
                band = None if result.draws is None else np.quantile(result.draws[:, :, i, j], tails, axis=0)
                _draw(panel, result.values[:, i, j], band)
            name = plain(symbol(names[i]))
            line[0].set_ylabel(f"cumulative\n{name}" if result.cumulative else name)
        for top, bottom, j in zip(axes[0], axes[-1], columns, strict=True):
            top.set_title(f"shock to {plain(symbol(names[j]))}")
            bottom.set_xlabel("steps after the shock")
    return axes


def _grid(ax: Any, rows: int, columns: int, shared: bool) -> NDArray[np.object_]:
    if ax is None:
        if rows * columns > _MOST_PANELS:
            raise InputError(f"{rows * columns} panels are too many to read. Choose responses= or shocks=.")
        size = (max(7.5, 1.9 * columns), 1.0 + 1.6 * rows)
        _, grid = plt.subplots(
            rows, columns, figsize=size, sharex=True, sharey="row" if shared else "none", squeeze=False
        )
        return np.asarray(grid)
    axes = np.array(ax, dtype=object)
    if axes.size != rows * columns or not all(isinstance(each, Axes) for each in axes.flat):
        raise InputError(
            f"ax must hold {rows} by {columns} matplotlib Axes, one for each response and shock."
        )
    return axes.reshape(rows, columns)


def _draw(ax: Axes, values: Floats, band: Floats | None) -> None:
    steps = np.arange(len(values))
    ax.axhline(0, color=GREY, linewidth=0.8)
    (line,) = ax.plot(steps, values, marker="o" if len(steps) == 1 else "")
    if band is not None and len(steps) == 1:
        ax.vlines(steps, *band, color=line.get_color(), alpha=0.25, linewidth=8)
    elif band is not None:
        ax.fill_between(steps, band[0], band[1], color=line.get_color(), alpha=0.25, linewidth=0)
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 5, 10], min_n_ticks=1))
