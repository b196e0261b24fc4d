"""Axes with set margins. Fitting the margins to the text would draw each figure twice."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonsim.report import drawing

#: Inches for each letter, which is enough for RMIS's names in capitals.
_LETTER = 0.088


def width_of(names: Sequence[str]) -> float:
    return 0.2 + _LETTER * max(len(drawing.shorten(name)) for name in names)


def frame(
    figure: Figure, left: float, top: float = 0.35, right: float = 0.25, bottom: float = 0.5
) -> Axes:
    """Add axes within some margins, which are in inches."""
    figure.set_layout_engine(None)
    wide, high = figure.get_size_inches()
    box = (left / wide, bottom / high, 1 - (left + right) / wide, 1 - (top + bottom) / high)
    return figure.add_axes(box)


def rows_frame(figure: Figure, names: Sequence[str], **margins: float) -> Axes:
    """Add axes whose rows 0, 1, 2... are named from the top down."""
    axes = frame(figure, width_of(names), **margins)
    axes.set(yticks=[], ylim=(len(names) - 0.4, -0.6))
    beside(axes, names, left=True)
    return axes


def beside(axes: Axes, texts: Sequence[str], left: bool) -> None:
    # Plain text takes a fifth of the time of a tick with its label.
    at, align = (-0.012, "right") if left else (1.012, "left")
    where = axes.get_yaxis_transform()
    for row, text in enumerate(texts):
        axes.text(at, row, drawing.shorten(text), transform=where, ha=align, va="center")
