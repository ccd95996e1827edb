"""Several estimates side by side."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from tslit.core.data.names import index
from tslit.core.errors import InputError
from tslit.core.results.estimate import Estimate, LikelihoodEstimate
from tslit.core.results.latex import tabular
from tslit.core.results.summary import without_mathjax


class Comparison(pd.DataFrame):
    """A table of text. pandas would leave a user's names in it to be read as LaTeX."""

    @property
    def _constructor(self) -> type["Comparison"]:
        return Comparison

    def to_latex(self, *arguments: Any, **options: Any) -> Any:
        """A ``tabular`` that needs no package. With any of pandas' options, it is pandas' own, escaped."""
        if arguments or options:
            options.setdefault("escape", True)
            return pd.DataFrame(self).to_latex(*arguments, **options)
        rows = [list(map(str, row)) for row in self.itertuples(name=None)]
        return tabular(["", *map(str, self.columns)], rows)

    def _repr_html_(self) -> str:
        return without_mathjax(self.to_html(max_rows=200, border=0))


def compare(estimates: Mapping[Hashable, Estimate]) -> pd.DataFrame:
    """Set estimates side by side, as a paper would, with standard errors in brackets.

    Parameters
    ----------
    estimates
        A name for each column, with its estimate. They may be of different kinds.

    Returns
    -------
    DataFrame
        Text, with a row for each parameter and then for each statistic. Its ``to_latex()`` keeps names as
        text. For the numbers, use each estimate's ``to_frame()``. The information criteria appear only if
        they compare: the fits must be of one family, and of the same data after the same differencing.
        Those of :func:`fit_mle` are left out, since it does not see its data.

    Examples
    --------
    >>> import tslit as ts
    >>> y = ts.datasets.lake_huron()
    >>> ts.compare({"AR(1)": ts.fit_arima(y, (1, 0, 0)), "AR(2)": ts.fit_arima(y, (2, 0, 0))}).loc[["ar2", "BIC"]]
          AR(1)             AR(2)
    ar2          -0.2495 (0.1008)
    BIC  226.95            225.61
    """
    if not isinstance(estimates, Mapping) or not estimates:
        raise InputError("estimates must map names to estimates, as in {'small': fit, 'large': other}.")
    for name, each in estimates.items():
        if not isinstance(each, Estimate):
            raise InputError(
                f"estimates[{name!r}] is a {type(each).__name__}, which has no table of parameters."
            )
    fits = list(estimates.values())
    blocks = [[_parameters(fit) for fit in fits], [fit._statistics() for fit in fits]]
    likelihoods = [fit for fit in fits if isinstance(fit, LikelihoodEstimate)]
    if len(likelihoods) == len(fits) and len({fit._likelihood_of() for fit in likelihoods}) == 1:
        blocks.append([fit._criteria() for fit in likelihoods])
    rows = [(name, [column.get(name, "") for column in block]) for block in blocks for name in _merged(block)]
    return Comparison([cells for _, cells in rows], [name for name, _ in rows], index(list(estimates)))


def _parameters(fit: Estimate) -> dict[str, str]:
    return {name: f"{value} ({error})" for name, value, error, *_ in fit._table()[1:]}


def _merged(columns: list[dict[str, str]]) -> list[str]:
    """Every name once. A new one goes just before the next that its column shares, so that ar2 follows ar1."""
    names: list[str] = []
    for column in columns:
        known, new = set(names), []
        for name in column:
            if name not in known:
                new.append(name)
            elif new:
                at = names.index(name)
                names[at:at], new = new, []
        names += new
    return names
