"""The report of `salmonsim cohorts`."""

import calendar
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from salmonsim.field_data.cohorts import words
from salmonsim.field_data.cohorts.broods import ALL, FLAG, FLAGGED, WITHHELD, WITHHOLD
from salmonsim.field_data.cohorts.calibration.file import Calibration
from salmonsim.field_data.cohorts.method import ABUNDANCE, EARLY_SURVIVAL, IMPACT_RATE, MATURATION
from salmonsim.field_data.cohorts.words import figure_rows, share
from salmonsim.field_data.rmis.report.coverage import coverage_section
from salmonsim.report import drawing
from salmonsim.report.page import Block, Chart, Section, Table, page
from salmonsim.report.words import BLANK, about, counted, fish, joined, percent

if TYPE_CHECKING:
    from salmonsim.field_data.cohorts.job import Cohorts

#: Further stocks, and any with a smaller share of the largest one's fish, are only in the tables.
_CHARTED_STOCKS, _MINOR = 6, 0.01
#: A table with more rows starts folded.
_LONG = 25
_MARKERS = "osD^vP"
_CAPTION = (
    "Bars hold nine in ten. A hollow mark is flagged, because the files may lack some of its fish, "
    "and a withheld figure is not drawn."
)
_METHOD = (
    "Each recovered tag stands for the agency's estimate of tagged fish, and for the untagged fish "
    "released with them. Ocean catches are raised to include short fish that died after release, "
    "and fish that dropped off the hook. The brood is then rebuilt backwards, month by month, from "
    "its last fish.",
    "Early survival is the share of the released fish that was alive as the spawners of age 1 "
    "would have left the sea. An age's impact rate is the share of the fish at sea that ocean "
    "fishing killed in the twelve months before that age's spawners left, and its ocean abundance "
    "is the number at sea as those months began. Maturation is the share of the survivors that "
    "then left to spawn.",
    "The intervals allow for chance in which fish were tagged and which were sampled. They do not "
    "allow for errors in the agencies' estimates or in the assumed survival, nor for rivers that "
    "are never sampled.",
    f"A figure is flagged if the fish that a hole usually holds would change it by over {FLAG:.0%} "
    "of its value, or if the hole is at one of the stock's main places. Its interval is widened to "
    f"allow for them. It is withheld if they would move a rate by over {100 * WITHHOLD:.0f} points "
    f"(a small rate, by half), or survival or abundance by over {WITHHOLD:.0%}.",
)


def cohorts_report(found: "Cohorts") -> str:
    sections = [
        Section("The stocks", [found.summary]),
        *(
            Section(title, list(_run_blocks(rows, number < words.MAIN_RUNS)))
            for number, (title, rows) in enumerate(words.runs_of(found.cohorts))
        ),
        Section("The calibrated scenario", list(_calibration(found.calibration))),
        coverage_section(found.coverage),
        Section("Method", [*_METHOD, _assumed(found), *found.remarks]),
    ]
    broods = counted(sum(map(len, found.broods.values())), "brood")
    subtitle = f"{broods} of {counted(len(found.broods), 'stock')}, from coded-wire tags"
    return page("Cohort reconstruction", subtitle, found.answer, sections, found.warnings)


def _assumed(found: "Cohorts") -> str:
    timings = {stock.run or "unnamed": stock.timing for stock in found.broods}
    months = [f"{calendar.month_name[own.leaves]} ({run} run)" for run, own in timings.items()]
    first = next(iter(timings.values()))
    survival = [
        f"{percent(first.survival_to(age), 0)} to age {age}" for age in first.ages if age > 1
    ]
    return (
        f"Spawners were taken to leave the sea at the start of {joined(months)}. Natural survival "
        f"over a year was taken as {joined(survival)}."
    )


def _run_blocks(rows: pd.DataFrame, charted: bool) -> Iterator[Block]:
    stocks = [stock for stock in rows.stock.unique() if stock != ALL]
    if charted and rows.brood_year[rows.estimate.notna()].nunique() > 1:
        yield _chart(rows, stocks)
    for stock in [ALL] * (len(stocks) > 1) + stocks:
        yield _brood_table(rows[rows.stock == stock], folded=stock != ALL and len(stocks) > 1)


def _chart(rows: pd.DataFrame, stocks: list[str]) -> Chart:
    age = words.main_age(rows)
    panels = {
        (EARLY_SURVIVAL, 1): "Early survival",
        (IMPACT_RATE, age): f"Impact rate, age {age}",
        (MATURATION, age): f"Maturation, age {age}",
    }
    sizes = figure_rows(rows, ABUNDANCE, age).groupby("stock").estimate.sum()
    sizes = sizes[stocks].nlargest(_CHARTED_STOCKS)
    shown = sorted(sizes.index[sizes >= _MINOR * sizes.max()])
    with drawing.canvas(6.2) as figure:
        # Fixed margins draw in half the time of fitted ones.
        figure.set_layout_engine(None)
        figure.subplots_adjust(0.1, 0.08, 0.98, 0.9 if shown[1:] else 0.97, hspace=0.15)
        grid = drawing.panels(figure, len(panels), 1, sharex=True)
        for axes, (which, label) in zip(grid, panels.items(), strict=True):
            own = figure_rows(rows, *which)
            for number, stock in enumerate(shown):
                offset = 0.1 * (number - (len(shown) - 1) / 2)
                _draw(axes, own[own.stock == stock].dropna(subset="estimate"), number, offset)
            axes.set(ylabel=label, ylim=(0, None))
            axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
            axes.yaxis.set_major_formatter(lambda value, _: f"{100 * value:.4g}%")
            axes.grid(axis="y")
        grid[-1].set_xlabel("Brood year")
        grid[-1].xaxis.set_major_locator(MaxNLocator(12, integer=True, steps=[1, 2, 5, 10]))
        if len(shown) > 1:
            marks = [Line2D([], [], **_style(number)) for number in range(len(shown))]
            names = [drawing.shorten(stock, 28) for stock in shown]
            figure.legend(marks, names, loc="upper center", ncols=3)
        return drawing.finish(figure, _finding(rows), _CAPTION)


def _style(number: int) -> dict[str, Any]:
    return {"marker": _MARKERS[number], "ms": 4.5, "color": drawing.COLOURS[number], "ls": ""}


def _draw(axes: Axes, rows: pd.DataFrame, number: int, offset: float) -> None:
    x, flagged = rows.brood_year + offset, rows.note.str.startswith(FLAGGED)
    axes.vlines(x, rows.lower, rows.upper, color=drawing.COLOURS[number], lw=1.2)
    for some, fill in ((~flagged, None), (flagged, "white")):
        axes.plot(x[some], rows.estimate[some], mfc=fill, clip_on=False, **_style(number))


def _finding(rows: pd.DataFrame) -> str:
    survival = figure_rows(rows[rows.stock == ALL], EARLY_SURVIVAL, 1).dropna(subset="estimate")
    ends = survival.sort_values("estimate")[["estimate", "brood_year"]].to_numpy()
    if len(ends) < 2 or share(ends[0, 0]) == share(ends[-1, 0]):
        return "Survival, ocean impacts and maturation by brood"
    worst, best = (f"{share(value)} in the brood of {year:.0f}" for value, year in ends[[0, -1]])
    whose = "The stocks' pooled early" if rows.stock.nunique() > 2 else "Early"
    return f"{whose} survival ran from {worst} to {best}"


def _cell(row: Any) -> str:
    if pd.isna(row.estimate):
        return "withheld" if row.note.startswith(WITHHELD) else BLANK
    show = about if row.quantity == ABUNDANCE else share
    return show(row.estimate) + words.FLAG * str(row.note).startswith(FLAGGED)


def _brood_table(rows: pd.DataFrame, folded: bool) -> Table:
    age, stock = words.main_age(rows), rows.stock.iloc[0]
    oldest = (rows.quantity == IMPACT_RATE) & (rows.age == rows.age.max())
    rows = rows[((rows.quantity != ABUNDANCE) | (rows.age == age)) & ~oldest]
    names = {
        EARLY_SURVIVAL: "Early survival",
        MATURATION: "Mature at {}",
        ABUNDANCE: "At sea, age {}",
    }
    broods = [own for _, own in rows.groupby("brood_year")]
    columns = [
        names.get(q, "Impact at {}").format(a) for q, a in broods[0][["quantity", "age"]].values
    ]
    lines = [(str(own.brood_year.iloc[0]), *map(_cell, own.itertuples())) for own in broods]
    title = "All these stocks together" if stock == ALL else stock
    caption = f"{words.FLAG} is flagged. " * any(rows.note.str.startswith(FLAGGED))
    caption += "cohorts.csv has every age, the intervals and the reason for any flag or gap."
    return Table(["Brood", *columns], lines, title, caption, folded=folded)


def _calibration(calibration: Calibration | None) -> Iterator[Block]:
    if calibration is None:
        return
    lines = []
    for name, own in calibration.placing.stocks.items():
        for site, total in own.releases().items():
            straying = calibration.placing.straying(own, site)
            rates = (share(own.survival(site).mean), percent(straying.mean, 0))
            lines.append((name, site or BLANK, fish(total), *rates))
    yield (
        "calibrated.yaml replaces the scenario's fisheries with one at sea and one in the rivers, "
        "and gives each hatchery these releases. The natural stocks keep their sizes, since tags "
        "say nothing of them."
    )
    used = (f"{n}, {words.years_text(own.years)}" for n, own in calibration.placing.stocks.items())
    yield f"It rests on the broods that the files hold whole: {'; '.join(used)}."
    youngest = next(iter(calibration.placing.stocks.values())).ages[0]
    columns = ("Hatchery", "Release site", "Fish a year", f"Survival to {youngest}")
    caption = "Strays are the share of the escapement that is found outside the home watershed."
    yield Table((*columns, "Strays"), lines, "The releases", caption, 2, len(lines) > _LONG)
