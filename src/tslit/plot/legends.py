"""A legend that lies inside its axes and clear of the data."""

import math
from collections.abc import Iterator
from typing import Any
from weakref import WeakSet

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from tslit.core.arrays import Floats
from tslit.plot.canvas import plain

# As shares of the axes.
_WIDEST, _TALLEST, _CLEARANCE = 0.94, 0.45, 0.04
_LONGEST_NAME, _MOST_ENTRIES = 60, 60
_COMPACT: dict[str, Any] = {"handlelength": 1.6, "handletextpad": 0.5, "labelspacing": 0.25}
_FRAMED: dict[str, Any] = {"frameon": True, "handlelength": 0.8, "handletextpad": 0.4, "borderpad": 0.3}
_SLIGHT = 1.1  # a lengthening of the axis that hardly shows

# matplotlib leaves out any label that starts with an underscore, as a user's name may.
_UNDERSCORED: WeakSet[Artist] = WeakSet()

Entry = tuple[Any, str]


def name_line(line: Line2D, name: object) -> None:
    """Give a line a user's name for the legend, to be shown as it is written."""
    if label := plain(name):
        line.set_label(label)
        if label.startswith("_"):
            _UNDERSCORED.add(line)


def add_legend(ax: Axes, framed: bool = False) -> None:
    """List whatever has a label. If no corner is empty, the vertical axis is lengthened to make one."""
    handles = ax.get_legend_handles_labels()[0] + [line for line in ax.lines if line in _UNDERSCORED]
    drawn = {id(each): i for i, each in enumerate(ax.get_children())}
    handles.sort(key=lambda each: drawn.get(id(each), len(drawn)))
    if not handles:
        return
    figure: Any = ax.figure.figure
    if engine := figure.get_layout_engine():  # which settles the size of the axes
        engine.execute(figure)
    ax.apply_aspect()
    entries = [(each, str(each.get_label())) for each in handles]
    legend = _fitted(ax, entries, _FRAMED if framed else {}, wide=False)
    corner, stretch = _emptiest_corner(ax, *_size(ax, legend))
    if stretch > _SLIGHT:  # rows take less height from the data than columns
        legend = _fitted(ax, entries, _FRAMED if framed else {}, wide=True)
        corner, stretch = _emptiest_corner(ax, *_size(ax, legend))
    if stretch > 1 and ax.get_autoscaley_on():  # limits that the user has set are left alone
        ends = (0, stretch) if corner.startswith("upper") else (1 - stretch, 1)
        bottom, top = (ax.transAxes - ax.transData).transform([(0, end) for end in ends])[:, 1]
        ax.set_ylim(bottom, top, auto=None)
    # "best" finds that corner too, and moves aside for what is drawn later; but it cannot see vertical bars.
    legend.set_loc(corner if any(isinstance(each, LineCollection) for each in ax.collections) else "best")


def _fitted(ax: Axes, entries: list[Entry], frame: dict[str, Any], wide: bool) -> Legend:
    """In as few columns as will do, or as many as fit. Smaller type comes next, and fewer entries last."""
    shown, letters = min(len(entries), _MOST_ENTRIES), _LONGEST_NAME
    for size in ("medium", "small", "x-small"):
        options = ({} if size == "medium" else _COMPACT) | frame | {"fontsize": size, "columnspacing": 0.8}
        width, height = _size(ax, _legend(ax, entries, shown, letters, **options))
        if width > _WIDEST and size == "x-small":
            letters = max(3, int(min(letters, max(len(text) for _, text in entries)) * 0.7 * _WIDEST / width))
            width, height = _size(ax, _legend(ax, entries, shown, letters, **options))
        rows, columns = max(1, int(shown * _TALLEST / height)), int(_WIDEST / width)
        if rows * columns >= shown:
            break
    shown = min(shown, max(rows * columns, 2))
    if wide:
        rows = math.ceil(shown / max(columns, 1))
    return _legend(ax, entries, shown, letters, ncols=math.ceil(shown / rows), **options)


def _legend(ax: Axes, entries: list[Entry], shown: int, letters: int, **options: Any) -> Legend:
    entries = [(handle, _shortened(text, letters)) for handle, text in entries]
    if shown < len(entries):
        entries = [*entries[: shown - 1], (Line2D([], [], linestyle=""), f"{len(entries) - shown + 1} more")]
    legend = ax.legend([handle for handle, _ in entries], ["x"] * len(entries), loc="upper left", **options)
    for label, (_, text) in zip(legend.get_texts(), entries, strict=True):
        label.set_text(text)
    legend.set_in_layout(False)
    return legend


def _shortened(text: str, letters: int) -> str:
    """Without its middle, since names often differ at the end. Cutting could break a formula."""
    if len(text) <= letters or text.count("$") > text.count(r"\$"):
        return text
    bare = text.replace(r"\$", "$")
    return plain(f"{bare[: letters // 2]}…{bare[-(letters // 2) :]}")


def _size(ax: Axes, legend: Legend) -> tuple[float, float]:
    box = legend.get_window_extent()
    return box.width / ax.bbox.width, box.height / ax.bbox.height


def _emptiest_corner(ax: Axes, width: float, height: float) -> tuple[Any, float]:
    """A corner for a legend of this size, and the factor by which the vertical axis must grow to clear it."""
    ax.get_ylim()  # brings the limits up to date
    width, room = width + _CLEARANCE, max(1 - height - 2 * _CLEARANCE, 0.2)
    left, right, low, high = np.hstack([np.empty((4, 0)), *_extents(ax)])
    stretches = {}
    for side, under in (("right", (right > 1 - width) & (left < 1)), ("left", (left < width) & (right > 0))):
        stretches[f"upper {side}"] = max(1, min(high[under].max(initial=0), 1) / room)
        stretches[f"lower {side}"] = max(1, min(1 - low[under].min(initial=1), 1) / room)
    corner = min(stretches, key=lambda each: stretches[each] * (1.1 if each.startswith("lower") else 1))
    return corner, stretches[corner]


def _extents(ax: Axes) -> Iterator[Floats]:
    """The left, right, bottom and top of each dot and segment, as shares of the axes."""
    shapes = [
        (np.asarray(line.get_xydata()), line.get_linestyle() != "None")
        for line in ax.lines
        if line.get_transform() is ax.transData  # the others are guides that cross the whole axes
    ]
    for each in ax.collections:
        if isinstance(each, LineCollection | PolyCollection):
            shapes += [(np.asarray(path.vertices), True) for path in each.get_paths()]
    for points, joined in shapes:
        at = (ax.transData - ax.transAxes).transform(points)
        ends = np.array([at, np.vstack([at[1:], at[-1:]]) if joined else at])
        (left, low), (right, high) = np.fmin.reduce(ends).T, np.fmax.reduce(ends).T
        extents = np.array([left, right, low, high])
        yield extents[:, np.isfinite(extents).all(axis=0)]
