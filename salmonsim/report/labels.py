"""Naming the points of a scatter plot, so that no name covers another."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import product

from matplotlib.axes import Axes

from salmonsim.report import drawing
from salmonsim.report.drawing import GREY, INK, Point

#: A label's height and the mean width of its letters, in points.
_LINE, _LETTER = 11.5, 5.4
#: The share of a figure's width and height that its one plot takes, or a little less.
_PLOT = 0.86, 0.74

_Box = tuple[float, float, float, float]


def label_points(
    axes: Axes,
    points: Sequence[Point],
    names: Sequence[str],
    plot: tuple[float, float] = _PLOT,
    avoid: Sequence[tuple[Point, Point]] = (),
    colour: str = INK,
) -> None:
    """Put each name at the nearest spot that is free of the others, and of the lines to `avoid`.

    Call this once the axes have their limits.
    """
    figure = axes.get_figure(root=True)
    assert figure is not None
    width, height = 72 * figure.get_size_inches() * plot

    def placed(own: Sequence[Point]) -> list[Point]:
        return [(x * width, y * height) for x, y in axes.transLimits.transform(own).tolist()]

    spots = placed(points)
    taken: list[_Box] = [(x - 4, y - 4, x + 4, y + 4) for x, y in spots]
    for (x0, y0), (x1, y1) in map(placed, avoid):
        taken.append((min(x0, x1) - 1, min(y0, y1) - 1, max(x0, x1) + 1, max(y0, y1) + 1))
    lines = sorted(range(-8, 9), key=lambda line: abs(line - 0.6))
    for point, (x, y), name in zip(points, spots, names, strict=True):
        text = drawing.shorten(name, 44)
        length = _LETTER * len(text)
        choices = []
        for line, side in product(lines, (1, -1)):
            left, middle = x + 7 if side > 0 else x - 7 - length, y + 0.8 * _LINE * line
            box = left, middle - _LINE / 2, left + length, middle + _LINE / 2
            outside = box[0] < 0 or box[1] < 0 or box[2] > width or box[3] > height
            # With no leader line, a name seems to belong to whichever point is nearest.
            misleads = abs(line) < 2 and min(spots, key=partial(_distance, box)) != (x, y)
            faults = 2 * outside + misleads + sum(_overlap(box, other) for other in taken)
            choices.append((faults, line, side, box))
        _, line, side, box = min(choices, key=lambda choice: choice[0])
        taken.append(box)
        leader = {"arrowstyle": "-", "color": GREY, "lw": 0.6, "relpos": (side < 0, 0.5)}
        axes.annotate(
            text,
            point,
            (7 * side, 0.8 * _LINE * line),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            fontsize=9,
            color=colour,
            arrowprops=leader if abs(line) > 1 else None,
        ).set_in_layout(False)


def _distance(box: _Box, point: Point) -> float:
    x, y = point
    return math.hypot(max(box[0] - x, x - box[2], 0), (box[1] + box[3]) / 2 - y)


def _overlap(one: _Box, other: _Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
