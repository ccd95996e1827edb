"""A fitted GMM model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats
from tslit.core.results.estimate import Estimate, two_sided_pvalue
from tslit.core.results.hypothesis_test import HypothesisTest
from tslit.core.results.summary import Summary, digits


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GMMFit(Estimate):
    """What :func:`fit_gmm` returns. Print it for a summary."""

    _SINGULAR = "The Jacobian of the conditions does not have full rank"

    _title: str
    _notes: tuple[str, ...]
    _conditions: tuple[str, ...]
    _edge: tuple[str, ...]
    _center: bool
    _V: Floats
    _means: Floats
    _errors: Floats
    _G: Floats
    _S: Floats
    _W: Floats
    hac_lags: int
    """The last lag in the Newey-West estimate."""
    j_test: HypothesisTest | None
    """Hansen's test of the model; ``None`` if the weight is not the efficient one or no condition is to spare."""
    effective_f: float
    """How far the Jacobian stands out from its sampling error, for the worst identified combination of parameters.

    It is near 1 if the conditions say nothing of that combination, and below 10 suggests weak identification. With
    one endogenous regressor and weak instruments it is close to the first-stage F statistic. It is infinite if the
    derivatives are the same at every date, and NaN if no parameter is free to move.
    """

    @property
    def moments(self) -> pd.DataFrame:
        """How far each condition is from zero at the estimates: its ``mean``, ``stderr`` and their ratio ``z``.

        The errors allow for the estimation. A condition that it sets to zero has no ``z``.
        """
        z = self._means / np.where(self._errors > 0, self._errors, np.nan)
        return pd.DataFrame(
            {"mean": self._means, "stderr": self._errors, "z": z}, list(self._conditions), copy=True
        )

    @property
    def jacobian(self) -> pd.DataFrame:
        """G: the derivative of each condition's mean in each parameter. Zero for a fixed parameter."""
        return pd.DataFrame(self._G, list(self._conditions), list(self._names), copy=True)

    @property
    def long_run_cov(self) -> pd.DataFrame:
        """S: the Newey-West covariance of the conditions at the estimates."""
        return pd.DataFrame(self._S, list(self._conditions), list(self._conditions), copy=True)

    @property
    def weight(self) -> pd.DataFrame:
        """W: the weight matrix of the last step."""
        return pd.DataFrame(self._W, list(self._conditions), list(self._conditions), copy=True)

    @property
    def _on_boundary(self) -> tuple[str, ...]:
        return self._edge

    def _covariance(self) -> Floats:
        return self._V

    def _statistics(self) -> dict[str, str]:
        J = self.j_test
        test = {} if J is None else {"J": f"{J.statistic:.2f}", "p-value of J": f"{J.pvalue:.3f}"}
        return super()._statistics() | test

    def _summary(self) -> Summary:
        table, J = self._table(), self.j_test
        if self._errors.any():
            table += [[""] * 5, ["condition", "mean", "stderr", "z", "p"]]
            for name, (mean, error, z) in zip(self._conditions, self.moments.to_numpy(), strict=True):
                test = [digits(error), f"{z:z.2f}", f"{two_sided_pvalue(z):.3f}"]
                table.append([name, digits(mean), *test] if error > 0 else [name, "0", "", "", ""])
        counts = {
            "observations": self.nobs,
            "conditions": len(self._conditions),
            "Newey-West lags": self.hac_lags,
        }
        figures = [{name: f"{count:,}" for name, count in counts.items()}]
        figures[0]["moments"] = "centred (center=True)" if self._center else "not centred (center=False)"
        if J is not None:
            figures.append({"J": f"{J.statistic:.2f}", "df": str(J.df), "p": f"{J.pvalue:.3g}"})
        return Summary(self._title, "", table, figures, list(self._notes))
