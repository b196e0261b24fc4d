"""What the command and its report say of a reconstruction."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import pandas as pd

from salmonsim.field_data.cohorts.broods import ALL, FLAGGED, WITHHELD, Brood
from salmonsim.field_data.cohorts.calibration.file import Calibration
from salmonsim.field_data.cohorts.method import EARLY_SURVIVAL, IMPACT_RATE, MATURATION
from salmonsim.field_data.cohorts.tags import Stock
from salmonsim.field_data.rmis.codes import LEAVES_SEA, surveyed_as
from salmonsim.report.page import Table
from salmonsim.report.words import BLANK, counted, fish, joined, percent

RUN = ["species", "run"]
#: The age whose rates the headline gives.
_MAIN_AGE = 3
_REASONS = 3
#: Further runs are only in the tables.
MAIN_RUNS = 4
FLAG = "*"


def years_text(years: Iterable[int]) -> str:
    """Write years with each unbroken stretch as a range."""
    stretches: list[list[int]] = []
    for year in sorted(set(years)):
        if stretches and year == stretches[-1][-1] + 1:
            stretches[-1].append(year)
        else:
            stretches.append([year])
    return joined([f"{own[0]}\u2013{own[-1]}" if own[1:] else str(own[0]) for own in stretches])


def run_title(species: object, run: object) -> str:
    title = " ".join(map(str, filter(None, (run, species if run else species or "fish"))))
    title += "" if run and species else " run" if run else " of unknown run"
    return title[0].upper() + title[1:]


def runs_of(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Give each run's title and rows, the run with the most fish first."""
    runs = [(run_title(*run), rows) for run, rows in table.groupby(RUN)]
    return sorted(runs, key=lambda run: -run[1].estimate.sum())


def main_age(rows: pd.DataFrame) -> int:
    ages = rows.age[rows.quantity == MATURATION]
    return int(min(max(_MAIN_AGE, ages.min()), ages.max()))


def figure_rows(rows: pd.DataFrame, quantity: str, age: int) -> pd.DataFrame:
    return rows[(rows.quantity == quantity) & (rows.age == age)]


def share(value: float) -> str:
    """Show a rate with at least two figures, since survival may be tiny."""
    digits = 0 if not 0 < value < 0.095 else 1 if value >= 0.0095 else 2 if value >= 0.00095 else 3
    return percent(value, digits)


def _typical(rows: pd.DataFrame) -> str:
    """Give the median brood's figure and the range, or nothing if all are withheld."""
    values = rows.estimate.dropna()
    if values.empty:
        return ""
    low, high = share(values.min()), share(values.max())
    flag = FLAG * any(rows.note.str.startswith(FLAGGED))
    return share(values.median()) + flag + ("" if low == high else f" ({low} to {high})")


def _headline(title: str, rows: pd.DataFrame) -> str:
    stocks = sorted(set(rows.stock) - {ALL})
    rows, age = rows[rows.stock == ALL], main_age(rows)
    parts = {
        (EARLY_SURVIVAL, 1): "survival to age 1 was {}",
        (IMPACT_RATE, age): f"ocean fishing killed {{}} at age {age}",
        (MATURATION, age): f"maturation at age {age} was {{}}",
    }
    shown = pd.concat([figure_rows(rows, *figure) for figure in parts]).dropna(subset="estimate")
    said = [
        text.format(own) for f, text in parts.items() if (own := _typical(figure_rows(rows, *f)))
    ]
    whose = stocks[0] if len(stocks) == 1 else f"{len(stocks)} stocks"
    if not said:
        return f"{title}, {whose}: the files hold too little of any brood to rebuild it."
    several = shown.brood_year.nunique() > 1
    broods = f"brood{'s' * several} {years_text(shown.brood_year)}"
    return f"{title}, {whose}, {broods}: {'in a typical brood, ' * several}{joined(said)}."


def _holes(table: pd.DataFrame) -> Iterator[str]:
    withheld, flagged = (table.note.str.startswith(word) for word in (WITHHELD, FLAGGED))
    if not (withheld | flagged).any():
        return
    notes = table.note[withheld | flagged]
    chief = notes.map(lambda note: note.partition(": ")[2].split("; ")[0])
    reasons, grave = Counter(chief), Counter(chief[withheld])
    # A brood that is only too young or too old for the files is no surprise, so others go first.
    ranked = sorted(reasons, key=lambda why: ("do not cover" in why, -grave[why], -reasons[why]))
    counts = {"withheld": withheld.sum(), f"flagged ({FLAG})": flagged.sum()}
    said = [f"{n:,} {'is' if n == 1 else 'are'} {what}" for what, n in counts.items() if n]
    yield (
        f"The files have holes. Of the {len(table):,} figures, {joined(said)}, each with its "
        f"reason in cohorts.csv. Chiefly, {'; '.join(ranked[:_REASONS])}."
    )


def answer(table: pd.DataFrame, calibration: Calibration | None) -> list[str]:
    said = [*(_headline(*run) for run in runs_of(table)[:MAIN_RUNS]), *_holes(table)]
    if calibration:
        hatcheries = counted(len(calibration.placing.stocks), "hatchery", "hatcheries")
        said.append(
            f"calibrated.yaml extends {calibration.extends} with the rates of {hatcheries}. "
            "Simulate it with salmonsim run."
        )
    return said


def summary(table: pd.DataFrame, broods: Mapping[Stock, Sequence[Brood]]) -> Table:
    """Give each stock's median brood."""
    age, lines = main_age(table), []
    figures = ((EARLY_SURVIVAL, 1), (IMPACT_RATE, age), (MATURATION, age))
    by_stock = table.groupby([*RUN, "stock"])
    tags = {
        stock: stock.found.recoveries[stock.found.brood_year.isin([b.year for b in own])].sum()
        for stock, own in broods.items()
    }
    for stock in sorted(tags, key=lambda stock: -tags[stock]):
        rows = by_stock.get_group((stock.species, stock.run, stock.name))
        cells = (_typical(figure_rows(rows, *figure)) or BLANK for figure in figures)
        lines.append((stock.name, stock.run, fish(tags[stock]), *cells))
    columns = ("Stock", "Run", "Tags", "Early survival", f"Impact at {age}", f"Mature at {age}")
    caption = (
        "The median over the broods, with the lowest and highest in brackets. "
        f"{FLAG} marks a figure that includes a flagged brood."
    )
    return Table(columns, lines, "Each stock's typical brood", caption, text=2)


def cautions(groups: pd.DataFrame, leaves: int | None) -> Iterator[str]:
    """Say which fish are not in the reconstruction, and which runs' timing is a guess."""
    if unclipped := groups.released[(groups.tagged > 0) & (groups.clipped_tagged == 0)].sum():
        yield (
            f"Left out: {fish(unclipped)} fish in tagged groups with no clipped fish, which most "
            "samples would miss."
        )
    if untagged := groups.released[groups.tagged == 0].sum():
        yield f"Left out: {fish(untagged)} fish released in groups with no tags."
    unknown = sorted({run for run in groups.run if surveyed_as(run) not in LEAVES_SEA})
    if unknown and not leaves:
        names = joined([run or "blank" for run in unknown])
        yield (
            f"Fish whose run is {names} are taken to leave the sea in September, as the fall run "
            "does. If they do not, choose them alone and give --leaves-in."
        )
