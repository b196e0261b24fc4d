"""What became of fish by where they were released."""

import pandas as pd
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, PercentFormatter

from salmonsim.field_data.rmis.by_release import PER, pooled
from salmonsim.field_data.rmis.expansion import STOCK, records
from salmonsim.field_data.rmis.releases import AT_HOME, DOWNSTREAM, ELSEWHERE
from salmonsim.field_data.rmis.report.frames import frame, rows_frame
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREY, ORANGE, PALE, PURPLE
from salmonsim.report.page import Block, Chart, Table
from salmonsim.report.words import counted, fish, percent

_KINDS = {
    AT_HOME: ("in the home watershed", BLUE),
    ELSEWHERE: ("elsewhere", PURPLE),
    DOWNSTREAM: ("in the estuary or on the coast", ORANGE),
    "": ("at no stated site", GREY),
}
_MOST_STOCKS = 10
#: Fewer escaped fish than this give too rough a share to draw or to quote.
_FEWEST = 50


def _named(table: pd.DataFrame) -> pd.DataFrame:
    names = table.hatchery + " " + table.run
    names += " " + table.species if table.species.nunique() > 1 else ""
    return table.assign(stock=names.str.strip())


def _straying(by_release: pd.DataFrame) -> pd.DataFrame:
    """Pool each stock's broods by the kind of site, with the largest stock first."""
    table = _named(pooled(by_release, [*STOCK, "site_kind"]))
    table = table[table.escaped >= _FEWEST]
    size = table.groupby("stock").escaped.transform("sum")
    return table.assign(size=size).sort_values("size", ascending=False, kind="stable")


def contrast(by_release: pd.DataFrame) -> str:
    """Set home releases against trucked ones, for the stock that has most fish of both."""
    return _contrast(_straying(by_release))


def _contrast(straying: pd.DataFrame) -> str:
    rows = records(straying)
    homes = {row.stock: row for row in rows if row.site_kind == AT_HOME}
    away = (row for row in rows if row.site_kind in (ELSEWHERE, DOWNSTREAM) and row.stock in homes)
    far = max(away, key=lambda row: min(row.escaped, homes[row.stock].escaped), default=None)
    if far is None:
        return ""
    return (
        f"Of {far.stock} fish that escaped, {percent(homes[far.stock].stray_share, 0)} had strayed "
        f"if released in the home watershed, and {percent(far.stray_share, 0)} if released "
        f"{_KINDS[far.site_kind][0]}"
    )


def release_blocks(by_release: pd.DataFrame) -> list[Block]:
    return [_stray_chart(by_release), _recovery_chart(by_release)]


def _stray_chart(by_release: pd.DataFrame) -> Chart | None:
    table = _straying(by_release)
    stocks = list(table.stock.unique()[:_MOST_STOCKS])
    if not stocks:
        return None
    table = table[table.stock.isin(stocks)]
    with drawing.canvas(1.1 + 0.36 * len(stocks)) as figure:
        axes = rows_frame(figure, stocks, top=0.55)
        axes.hlines(range(len(stocks)), -0.02, 1.02, PALE, lw=0.8, zorder=0)
        for kind, (label, colour) in _KINDS.items():
            if len(own := table[table.site_kind == kind]):
                rows = [stocks.index(stock) for stock in own.stock]
                marker = "o" if kind == AT_HOME else "D" if kind == DOWNSTREAM else "s"
                style = {"color": colour, "ms": 8, "clip_on": False, "label": f"Released {label}"}
                axes.plot(own.stray_share, rows, marker, **style)  # type: ignore[arg-type]
        axes.set(
            xlim=(-0.02, 1.02), xlabel="Share of the escapement found outside the home watershed"
        )
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="x")
        figure.legend(loc="upper center", ncols=2)
        first = table.iloc[0]
        title = _contrast(table) or (
            f"Of {first.stock} fish released {_KINDS[first.site_kind][0]}, "
            f"{percent(first.stray_share, 0)} of those that escaped had strayed"
        )
        caption = f"Broods are pooled, and a point needs at least {_FEWEST} escaped fish."
        if withheld := int(table.withheld.sum()):
            caption += (
                f" Holes in the files leave out {counted(withheld, 'release')}, as by_release.csv "
                "explains."
            )
        return drawing.finish(figure, title, caption)


def _recovery_chart(by_release: pd.DataFrame) -> Chart | None:
    """Compare sites within a brood, since survival differs far more between years."""
    table = _named(pooled(by_release, [*STOCK, "brood_year", "site_kind"]))
    table = table[table.recovered / PER >= _FEWEST]
    sites = {"index": ["stock", "brood_year"], "columns": "site_kind"}
    rates = table.pivot_table("recovered_per_100000", **sites).reindex(columns=list(_KINDS))  # type: ignore[arg-type]
    away = rates[DOWNSTREAM].fillna(rates[ELSEWHERE])
    pairs = pd.DataFrame({"home": rates[AT_HOME], "away": away}).dropna().reset_index()
    if pairs.empty:
        return None
    stocks = list(pairs.stock.value_counts().index[: len(drawing.COLOURS) - 1])
    pairs = pairs[pairs.stock.isin(stocks)].assign(gain=pairs.away / pairs.home)
    with drawing.canvas(3.4) as figure:
        axes = frame(figure, 0.8, top=0.55)
        for stock, marker in zip(stocks, "osD^vP", strict=False):
            own = pairs[pairs.stock == stock]
            axes.plot(own.brood_year, own.gain, marker, label=f" {drawing.shorten(stock, 26)}")
        axes.axhline(1, color=GREY, lw=1)
        axes.set(xlabel="Brood year", ylabel="Recovery rate, away over home", yscale="log")
        axes.set_xlim(pairs.brood_year.min() - 1, pairs.brood_year.max() + 1)
        axes.set_ylim(min(0.4, pairs.gain.min() / 1.3), max(2.5, pairs.gain.max() * 1.3))
        axes.yaxis.set_major_locator(LogLocator(2))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda gain, _: f"\u00d7{gain:g}"))
        axes.minorticks_off()
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(axis="y")
        figure.legend(loc="upper center", ncols=3, columnspacing=0.5, handletextpad=0)
        title = (
            f"In the median brood, a fish released away from home gave {pairs.gain.median():.1f} "
            "times the adults of one released at home"
        )
        caption = (
            "Each point is a complete brood that was released in both ways, with at least "
            f"{_FEWEST} adults caught or escaped from each. The groups may also differ in their "
            "size and date of release."
        )
        return drawing.finish(figure, title, caption)


def site_table(by_release: pd.DataFrame) -> Table:
    table = _named(pooled(by_release, [*STOCK, "release_site"]))
    table = table.sort_values(["stock", "released"], ascending=[True, False], kind="stable")
    columns = [
        "stock",
        "release_site",
        "released",
        "recovered_per_100000",
        "escaped",
        "stray_share",
    ]
    rows = [
        (stock, site, *map(fish, counts), percent(strays, 0))
        for stock, site, *counts, strays in table[columns].to_numpy()
    ]
    headings = ("Stock", "Release site", "Released", "Adults in 100,000", "Escaped", "Strayed")
    caption = "Adults are those of complete broods, and strays those of broods with no large hole."
    return Table(headings, rows, "By release site", caption, text=2)
