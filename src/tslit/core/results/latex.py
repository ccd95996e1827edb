"""Tables of text as LaTeX."""

import re
from collections.abc import Sequence

_SPECIAL = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    # After the end of a row, these would be taken for its options.
    "[": "{[}",
    "*": "{*}",
}


def escape(text: str) -> str:
    """Text that LaTeX prints as it stands, whatever commands it seems to hold."""
    words = "".join(character if character.isprintable() else " " for character in text).split()
    return re.sub(r"-(?=-)", "-{}", " ".join(words).translate(str.maketrans(_SPECIAL)))


def tabular(header: Sequence[str], *blocks: Sequence[Sequence[str]]) -> str:
    """A table with a rule around each block of rows. A row is a name, then numbers. It needs no package."""
    lines = [rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}", r"\hline"]
    lines += [" & ".join(map(escape, header)) + r" \\", r"\hline"]
    for rows in filter(None, blocks):
        lines += [" & ".join([escape(name), *map(_number, cells)]) + r" \\" for name, *cells in rows]
        lines.append(r"\hline")
    return "\n".join([*lines, r"\end{tabular}", ""])


def _number(cell: str) -> str:
    """With a minus sign for the hyphen, and a power of ten for the e."""
    text = re.sub(r"^-(?=\d|inf)", "$-$", escape(cell))
    return re.sub(r"(?<=\d)e([+-]\d+)", lambda match: rf"$\times 10^{{{int(match[1])}}}$", text)
