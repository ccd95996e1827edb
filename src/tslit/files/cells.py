"""A file as rows of cells, each of which remembers its line."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

MAX_CELLS = 20_000_000


class Stored(str):
    """A number that a workbook stores as one, so that its point is a decimal point in any country."""

    __slots__ = ()


class Row(NamedTuple):
    line: int
    cells: Sequence[str]

    def cell(self, j: int) -> str:
        return self.cells[j] if j < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells, up to the last that holds something."""
        n = len(self.cells)
        while n and not self.cells[n - 1]:
            n -= 1
        return n


@dataclass(frozen=True)
class Column:
    """One column of the data. Without a header, its name is its position."""

    name: str | int
    cells: list[str]
    lines: list[int]

    def at(self, row: int) -> str:
        """The start of a message about one cell."""
        return f"Line {self.lines[row]} has {shown(self.cells[row])} in column {self.name!r}"


def shown(text: str) -> str:
    return repr(text if len(text) <= 50 else text[:47] + "...")
