"""All that a compiled likelihood needs to know."""

from typing import Literal, NamedTuple

from tslit.core.arrays import Floats, Integers

Method = Literal["exact", "conditional", "conditional_at_mean", "unconditional", "backcast"]

# How the rows are turned into prediction errors. A kernel cannot take a word, so each has a number.
EXACT, GAPS, CONDITIONAL, UNCONDITIONAL, BACKCAST = range(5)
METHODS = {
    "exact": (EXACT, "exact maximum likelihood"),
    "conditional": (CONDITIONAL, "maximum likelihood, given the first values"),
    "conditional_at_mean": (CONDITIONAL, "maximum likelihood, given a past at the mean"),
    "unconditional": (UNCONDITIONAL, "unconditional least squares"),
    "backcast": (BACKCAST, "least squares with backcasting"),
}


class Problem(NamedTuple):
    rows: Floats  # the standardised regressors and, last, y; already differenced unless there are gaps
    delta: Floats  # the differencing still to be done across gaps
    method: int
    given: int  # how many of the first values a conditional likelihood takes as given
    nobs: int
    edges: Integers  # block b of the coefficients is edges[b]:edges[b + 1]
    period: int
    fixed: Floats  # the value of each coefficient that is held, NaN for the rest
