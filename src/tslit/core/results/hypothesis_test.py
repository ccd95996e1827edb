"""The record that every statistical test comes back as."""

from dataclasses import dataclass

from tslit.core.results.summary import digits


@dataclass(frozen=True, repr=False, kw_only=True)
class HypothesisTest:
    """A test's outcome, with its null hypothesis in words so that a small p-value cannot be misread."""

    name: str
    """Which test it is."""
    null: str
    """The hypothesis that a small p-value rejects."""
    statistic: float
    """The test statistic."""
    pvalue: float
    """The probability, under the null, of a statistic at least as extreme."""
    df: int | None = None
    """The degrees of freedom, or ``None`` if the statistic's distribution has none."""
    df_denominator: int | None = None
    """The second degrees of freedom of an F test, whose first are ``df``; otherwise ``None``."""
    lags: int | None = None
    """How many lags the test used, or ``None`` if it has none."""

    def __repr__(self) -> str:
        df = "" if self.df is None else f"   df {self.df}"
        df += "" if self.df_denominator is None else f", {self.df_denominator}"
        return f"{self.name}\nNull: {self.null}\nstatistic {digits(self.statistic)}{df}   p {self.pvalue:.3g}"


def chi_square_test(name: str, null: str, statistic: float, df: int) -> HypothesisTest:
    """A test that rejects in the upper tail of a chi-square distribution."""
    from scipy.special import chdtrc  # slow to import

    return HypothesisTest(
        name=name, null=null, statistic=float(statistic), pvalue=float(chdtrc(df, statistic)), df=df
    )


def f_test(name: str, null: str, statistic: float, df: int, df_denominator: int) -> HypothesisTest:
    """A test that rejects in the upper tail of an F distribution."""
    from scipy.special import fdtrc  # slow to import

    pvalue = float(fdtrc(df, df_denominator, statistic))
    return HypothesisTest(
        name=name, null=null, statistic=float(statistic), pvalue=pvalue, df=df, df_denominator=df_denominator
    )
