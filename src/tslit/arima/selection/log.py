"""The models that a search tried, and how each scored."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from tslit.core.results.criteria import CRITERIA


class Candidate(NamedTuple):
    p: int
    d: int
    q: int
    P: int
    D: int
    Q: int
    constant: bool
    loglik: float
    aic: float
    aicc: float
    bic: float
    hqic: float
    rejected: str  # why; empty if it was not


@dataclass(frozen=True)
class SearchLog:
    criterion: str
    differencing: tuple[str, ...]  # the evidence for D and d, a sentence each
    candidates: tuple[Candidate, ...]

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(list(self.candidates), columns=list(Candidate._fields))
        table.attrs["differencing"] = list(self.differencing)
        return table

    def note(self) -> str:
        return " ".join(
            [f"chosen by {CRITERIA[self.criterion]} from {len(self.candidates)} models.", *self.differencing]
        )
