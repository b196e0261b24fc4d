"""The look that all figures share, and their passage into a page as inline SVG."""

import io
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from salmonsim.report.page import Chart

# Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW = COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#d55e00"),
    *("#cc79a7", "#56b4e9", "#f0e442"),
)
INK, GREY, PALE = "#1c2733", "#7b8794", "#e4e7eb"
ORIGIN_COLOURS = {"hatchery": ORANGE, "natural": BLUE, "total": INK}
#: Inches. At this width the text of a figure stays readable on a tablet.
WIDTH = 8.0

Point = tuple[float, float]

_STYLE: Any = {
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "text.color": INK,
    # A name with dollar signs stays text, and all text can be searched and read aloud.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "salmonsim",
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=COLOURS),
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "grid.color": PALE,
    "legend.frameon": False,
}
# Starting from matplotlib's own defaults keeps a user's matplotlibrc out of the figures.
_DEFAULTS: Any = {key: v for key, v in matplotlib.rcParamsDefault.items() if key != "backend"}
# matplotlib's settings are global, and the app draws on several threads.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def canvas(height: float) -> Iterator[Figure]:
    """Give a figure in the house style. Call `finish` before leaving the block."""
    with _ONE_AT_A_TIME, matplotlib.rc_context(_DEFAULTS | _STYLE), warnings.catch_warnings():
        # The browser sets the text, with fonts that have more letters than matplotlib's.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure((WIDTH, height), layout="constrained")


def finish(figure: Figure, title: str, caption: str = "") -> Chart:
    out = io.StringIO()
    unsaid = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    if layout := figure.get_layout_engine():
        # Left to itself, savefig would lay the figure out twice and draw it twice.
        layout.execute(figure)
        figure.set_layout_engine(None)
    figure.savefig(out, format="svg", metadata=unsaid)
    svg = out.getvalue()
    return Chart(title, svg[svg.index("<svg") :], caption)


def panels(figure: Figure, count: int, columns: int, **shared: Any) -> list[Axes]:
    """Lay out `count` panels in rows of `columns`."""
    columns = min(columns, count)
    grid = figure.subplots(rows_for(count, columns), columns, squeeze=False, **shared).ravel()
    for spare in grid[count:]:
        spare.remove()
    return list(grid[:count])


def rows_for(count: int, columns: int) -> int:
    return -(-count // columns)


def key_above(figure: Figure, *sources: Axes, columns: int = 4) -> None:
    """Put one legend over a figure, naming each labelled thing once."""
    handles = {
        label: handle
        for axes in sources
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(
        handles.values(), handles, loc="outside upper center", ncols=columns, columnspacing=1.2
    )


def colour_of(position: int, count: int) -> Any:
    """Colour one of some ordered levels, from dark to light."""
    return matplotlib.colormaps["viridis"](0.85 * position / max(count - 1, 1))


def frontier(
    axes: Axes, everything: Sequence[Point], best: Sequence[Point], position: int, label: str
) -> None:
    """Plot designs' scores against their costs, and join the efficient ones."""
    colour = (BLUE, RED, GREEN, PURPLE)[position % 4]
    axes.plot(*zip(*everything, strict=True), "o", ms=4, color=colour, alpha=0.3, mew=0)
    style: Any = {"ms": 6, "lw": 1, "color": colour, "mec": INK, "drawstyle": "steps-post"}
    axes.plot(
        *zip(*best, strict=True), "osD^"[position % 4] + "-", label=label, clip_on=False, **style
    )
    axes.set_xlabel("Cost of the priced items, a year")
    axes.xaxis.set_major_formatter(money())
    axes.grid(True)


def intervals(axes: Axes, rows: Any, names: Sequence[str], colours: Sequence[str]) -> None:
    """Draw a table's `estimate` as a dot, on a line from `lower` to `upper`."""
    axes.hlines(range(len(rows)), rows.lower, rows.upper, colors=colours, lw=2)
    axes.scatter(rows.estimate, range(len(rows)), c=colours, s=24, zorder=3, clip_on=False)
    label_rows(axes, names)


def by_year(axes: Axes, label: str, ticks: int = 8) -> None:
    """Label a plot of numbers of fish against years."""
    axes.set(xlabel="Year", ylabel=label, ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(thousands())


def shorten(name: str, letters: int = 32) -> str:
    return name if len(name) <= letters else name[: letters - 1] + "\u2026"


def label_rows(axes: Axes, names: Sequence[str], letters: int = 32) -> None:
    """Name the rows 0, 1, 2... from the top down."""
    axes.set_yticks(range(len(names)), [shorten(name, letters) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")


def height_for(rows: int) -> float:
    return 1.1 + 0.24 * rows


def thousands() -> FuncFormatter:
    return FuncFormatter(lambda value, _: f"{value:,.10g}")


def money() -> FuncFormatter:
    return FuncFormatter(lambda v, _: f"${v / 1e6:.10g}M" if v >= 1e6 else f"${v:,.0f}")
