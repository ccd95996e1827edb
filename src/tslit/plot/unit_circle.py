"""Inverse roots in the complex plane."""

import numpy as np
from matplotlib.axes import Axes

from tslit.arima.fit import ARIMAFit
from tslit.core.errors import InputError
from tslit.plot.canvas import GREY, canvas
from tslit.process.arma import ARMA
from tslit.process.polynomial import LagPolynomial


def roots(model: ARMA | ARIMAFit | LagPolynomial, *, ax: Axes | None = None) -> Axes:
    """Draw the inverse roots 1 / z of a process, a fit or a polynomial, with the unit circle.

    The process is causal if the AR points are inside the circle, and invertible if the MA points are.
    An AR point next to an MA point is a factor that nearly cancels.

    Examples
    --------
    >>> import tslit as ts
    >>> ax = ts.plot.roots(ts.ARMA(ar=[1.4, -0.7], ma=[0.5]))
    >>> ax.get_legend_handles_labels()[1]
    ['AR', 'MA']
    """
    if isinstance(model, ARIMAFit):
        model = model.process
    if isinstance(model, ARMA):
        parts = [(model.ar_polynomial, "o", "AR"), (model.ma_polynomial, "x", "MA")]
    elif isinstance(model, LagPolynomial):
        parts = [(model, "o", "")]
    else:
        raise InputError(f"Pass an ARMA, an ARIMAFit or a LagPolynomial, not {type(model).__name__}.")
    points = [polynomial.inverse_roots for polynomial, _, _ in parts]

    with canvas(ax, size=(3.8, 3.8)) as ax:
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 361))
        ax.plot(circle.real, circle.imag, color=GREY, linewidth=0.8)
        for z, (_, marker, label) in zip(points, parts, strict=True):
            size = 7 if len(z) < 30 else 3
            ax.plot(
                z.real, z.imag, marker, markersize=size, markeredgewidth=1.5, label=label if len(z) else ""
            )
        reach = 1.15 * np.abs(np.concatenate(points)).max(initial=1)
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
        ax.set(xlabel="real part of inverse root", ylabel="imaginary part")
        if ax.get_legend_handles_labels()[1]:
            # Above the axes, or its markers would pass for roots.
            ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0, handletextpad=0)
    return ax
