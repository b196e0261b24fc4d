"""The figures of `salmonsim expand`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator, PercentFormatter

from salmonsim.field_data.rmis.broods import Reconstruction
from salmonsim.field_data.rmis.codes import ADULT, AT_SEA, ESCAPED, Fate
from salmonsim.field_data.rmis.report.frames import beside, rows_frame
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREEN, INK, ORANGE, PALE, PURPLE, RED, SKY, YELLOW
from salmonsim.report.page import Chart
from salmonsim.report.words import fish, percent

#: A figure shows the largest rows; the tables and files hold them all.
MOST_ROWS = 25
_MOST_PLACES = 20
_MOST_HATCHERIES = 8
_LABELLED = 0.03
_FATE_COLOURS = dict(zip(ADULT, (BLUE, SKY, PURPLE, RED, ORANGE, YELLOW, GREEN), strict=True))


def _fish_by(adults: pd.DataFrame, rows: str, columns: str) -> pd.DataFrame:
    """Cross-tabulate the fish represented, with the largest row first."""
    cells = adults[adults.represented_fish > 0].groupby([rows, columns]).represented_fish
    table = cells.sum().unstack(fill_value=0)
    return table.loc[table.sum(axis=1).sort_values(ascending=False, kind="stable").index]


def _stack(axes: Axes, table: pd.DataFrame, colours: Mapping[str, str]) -> None:
    left = np.zeros(len(table))
    for name, colour in colours.items():
        if name in table:
            widths = table[name].to_numpy()
            bars = [
                [(a, row - 0.35), (b, row - 0.35), (b, row + 0.35), (a, row + 0.35)]
                for row, (a, b) in enumerate(zip(left, left + widths, strict=True))
            ]
            axes.add_collection(PolyCollection(bars, fc=colour, label=name.capitalize()), False)
            left = left + widths
    axes.grid(axis="x")


def _cut(rows: int, most: int, what: str) -> str:
    return f" Only the {most} largest of {rows:,} {what} are drawn." if rows > most else ""


def fates_chart(adults: pd.DataFrame) -> Chart | None:
    everyone = _fish_by(adults, "hatchery", "fate")
    if everyone.empty:
        return None
    table = everyone.head(MOST_ROWS)
    totals = table.sum(axis=1)
    with drawing.canvas(drawing.height_for(len(table)) + 0.6) as figure:
        axes = rows_frame(figure, list(table.index), top=0.6, right=1.25)
        _stack(axes, table.div(totals, axis=0), {str(f): c for f, c in _FATE_COLOURS.items()})
        axes.set(xlim=(0, 1), xlabel="Share of the adult fish represented")
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        beside(axes, [f"{fish(total)} fish" for total in totals], left=False)
        figure.legend(loc="upper center", ncols=4)
        shares = everyone.sum() / everyone.sum().sum()
        at_sea, escaped = (percent(shares.filter(fates).sum(), 0) for fates in (AT_SEA, ESCAPED))
        title = f"Of the adults, {at_sea} were caught at sea and {escaped} escaped the fisheries"
        caption = (
            "All run years together. Other escapement is weirs, traps and broodstock collections."
            + _cut(len(everyone), MOST_ROWS, "sources")
        )
        return drawing.finish(figure, title, caption)


def places_chart(adults: pd.DataFrame) -> Chart | None:
    """Draw a bubble for each hatchery at each place to which its fish escaped."""
    everyone = _fish_by(adults[adults.fate.isin(ESCAPED)], "location", "hatchery")
    if everyone.empty:
        return None
    totals = everyone.sum().nlargest(_MOST_HATCHERIES)
    shares = (everyone[totals.index] / totals).head(_MOST_PLACES)
    fates = _fish_by(adults[adults.fate.isin(ESCAPED)], "location", "fate").idxmax(axis=1)
    grounds = set(fates.index[fates == Fate.SPAWNING_GROUND])
    with drawing.canvas(1.7 + 0.3 * len(shares)) as figure:
        axes = rows_frame(figure, list(shares.index), top=0.1, bottom=1.15)
        rows, columns = (at.tolist() for at in np.nonzero(shares.to_numpy()))
        values = shares.to_numpy()[rows, columns]
        colours = [GREEN if shares.index[row] in grounds else ORANGE for row in rows]
        axes.scatter(np.subtract(columns, 0.2), rows, 4 + 330 * values, colours, linewidths=0)
        for row, column, value in zip(rows, columns, values, strict=True):
            if value >= _LABELLED:
                axes.text(column, row, percent(value, 0), va="center", color=INK, size=8.5)
        names = [drawing.shorten(name, 24) for name in shares.columns]
        axes.set_xticks(range(len(names)), names, rotation=25, ha="right", rotation_mode="anchor")
        axes.hlines(range(len(shares)), -0.6, len(names), PALE, lw=0.8, zorder=0)
        axes.set_xlim(-0.6, len(names) - 0.4)
        top = shares.columns[0]
        title = (
            f"Of the {top} fish that escaped, {percent(everyone[top].max() / totals[top], 0)} "
            f"were found at {everyone[top].idxmax()}"
        )
        caption = (
            "Each column shares out one source's escapement. Green is a spawning ground; orange "
            f"is a hatchery, weir or trap. Shares under {_LABELLED:.0%} have no label."
            + _cut(len(everyone), _MOST_PLACES, "places")
            + _cut(len(everyone.columns), _MOST_HATCHERIES, "sources")
        )
        return drawing.finish(figure, title, caption)


def total_names(shares: pd.DataFrame) -> list[str]:
    parts = shares[["run_year", "location", "run", "species"]].astype(str).itertuples(index=False)
    return [" ".join(filter(None, words)) for words in parts]


def shares_chart(shares: pd.DataFrame) -> Chart | None:
    known = shares[shares.hatchery_share.notna()]
    if known.empty:
        return None
    shown = known.nlargest(MOST_ROWS, "escapement").sort_index()
    table = pd.DataFrame(
        {
            "hatchery": shown.escapement - shown.natural_escapement,
            "natural": shown.natural_escapement,
        }
    ).set_axis(total_names(shown))
    with drawing.canvas(drawing.height_for(len(table)) + 0.3) as figure:
        axes = rows_frame(figure, list(table.index))
        _stack(axes, table, drawing.ORIGIN_COLOURS)
        for row, (total, share) in enumerate(shown[["escapement", "hatchery_share"]].to_numpy()):
            axes.annotate(percent(share, 0), (total, row), (4, -3), textcoords="offset points")
        axes.set(xlabel="Escapement (fish)", xlim=(0, 1.1 * shown.escapement.max()))
        axes.xaxis.set_major_formatter(drawing.thousands())
        figure.legend(loc="upper center", ncols=2)
        overall = percent(1 - known.natural_escapement.sum() / known.escapement.sum(), 0)
        caption = "Each bar ends with its hatchery share." + _cut(len(known), MOST_ROWS, "totals")
        return drawing.finish(figure, f"Hatchery fish were {overall} of this escapement", caption)


def survival_chart(reconstruction: Reconstruction) -> Chart | None:
    if len(reconstruction.complete) < 2:
        return None
    stocks = sorted(reconstruction.stocks, key=lambda s: -s.released)[: len(drawing.COLOURS)]
    with drawing.canvas(3.2) as figure:
        axes = figure.subplots()
        lines = []
        for stock in stocks:
            broods = reconstruction.broods_of(stock)
            years = [brood.brood_years[0] for brood in broods]
            lines += axes.plot(years, [brood.initial_survival for brood in broods], "o")
        axes.set(xlabel="Brood year", ylabel="Initial survival", ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="y")
        names = [drawing.shorten(stock.name, 45) for stock in stocks]
        figure.legend(lines, names, loc="outside upper center", ncols=2)
        rates = [brood.initial_survival for brood in reconstruction.complete]
        title = f"Initial survival ranged from {percent(min(rates), 2)} to {percent(max(rates), 2)}"
        caption = f"From release to age {stocks[0].ages[0]}, for each complete brood." + _cut(
            len(reconstruction.stocks), len(stocks), "stocks"
        )
        return drawing.finish(figure, title, caption)
