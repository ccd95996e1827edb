"""The records that impulse responses and variance decompositions come back as."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats
from tslit.core.data.names import Names, index, product
from tslit.core.errors import InputError
from tslit.core.results.forecast import central_quantiles
from tslit.core.results.summary import titled_html


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ImpulseResponse:
    """What a shock to each series adds to every series, from the step at which it strikes.

    Examples
    --------
    >>> import tslit as ts
    >>> x = ts.VAR([[0.5, 0.0], [0.4, 0.5]], names=["a", "b"])
    >>> x.impulse_response(3).to_frame().loc["b", "a"]["value"].round(2).tolist()
    [0.0, 0.4, 0.4, 0.3]
    """

    values: Floats
    """The responses as (step, response, shock), from step 0."""
    names: Names
    """The series, in order."""
    orthogonal: bool
    """Whether the shocks are uncorrelated and of one standard deviation, or of one unit in one equation."""
    cumulative: bool
    """Whether each value is the sum of the responses so far."""
    draws: Floats | None = None
    """The bootstrap's responses as (draw, step, response, shock), or ``None`` if none were drawn."""

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The bootstrap's percentile band at each step alone, in the columns ``lower`` and ``upper``."""
        if self.draws is None:
            raise InputError(
                "Bands need a bootstrap. Ask a fit for impulse_response(steps, draws=1000, seed=0)."
            )
        lower, upper = np.quantile(self.draws, central_quantiles(level), axis=0)
        return self._table(lower=lower, upper=upper)

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """A row for each (response, shock, step), with its ``value`` and any band."""
        table = self._table(value=self.values)
        return table if self.draws is None else pd.concat([table, self.interval(level)], axis=1)

    def _table(self, **columns: Floats) -> pd.DataFrame:
        rows = product(response=self.names, shock=self.names, step=range(len(self.values)))
        return pd.DataFrame({name: each.transpose(1, 2, 0).flatten() for name, each in columns.items()}, rows)

    def _title(self) -> str:
        kind = "Cumulative responses" if self.cumulative else "Responses"
        bands = "" if self.draws is None else ", with 95% bootstrap bands"
        return f"{kind} to {'orthogonal' if self.orthogonal else 'unit'} shocks{bands}"

    def __repr__(self) -> str:
        return f"{self._title()}\n{self.to_frame()!r}"

    def _repr_html_(self) -> str:
        return titled_html(self._title(), self.to_frame())


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class VarianceDecomposition:
    """The share of each orthogonal shock in the variance of each series' forecast error.

    Examples
    --------
    >>> import tslit as ts
    >>> x = ts.VAR([[0.0, 0.0], [1.0, 0.0]], names=["a", "b"])
    >>> x.variance_decomposition(2).to_frame().loc["b"]
    shock    a    b
    step
    1      0.0  1.0
    2      0.5  0.5
    """

    values: Floats
    """The shares as (step, response, shock), from step 1. NaN where a forecast has no error."""
    names: Names
    """The series, in order."""

    def to_frame(self) -> pd.DataFrame:
        """A row for each (response, step) and a column for each shock."""
        rows = product(response=self.names, step=range(1, len(self.values) + 1))
        shares = self.values.transpose(1, 0, 2).reshape(len(rows), -1)
        return pd.DataFrame(shares, rows, index(self.names, "shock"), copy=True)

    def __repr__(self) -> str:
        return f"Shares of the forecast error's variance\n{self.to_frame()!r}"

    def _repr_html_(self) -> str:
        return titled_html("Shares of the forecast error's variance", self.to_frame())
