"""The report of `salmonsim expand`."""

from dataclasses import replace

import pandas as pd

from salmonsim.field_data.rmis.broods import Reconstruction
from salmonsim.field_data.rmis.codes import ADULT
from salmonsim.field_data.rmis.expansion import Expansion, totals
from salmonsim.field_data.rmis.findings import Expanded
from salmonsim.field_data.rmis.report import charts as expand_charts
from salmonsim.field_data.rmis.report.coverage import coverage_section
from salmonsim.field_data.rmis.report.releases import release_blocks, site_table
from salmonsim.report.page import Block, Section, Table, page
from salmonsim.report.words import fish, percent

#: Rows of a table on the page; the CSV files hold them all.
_MOST_ROWS = 200
_OPEN_ROWS = 15


def expand_report(found: Expanded) -> str:
    expansion, shares, broods = found.expansion, found.hatchery_share, found.reconstruction
    adults = expansion.adults
    went = [
        expand_charts.fates_chart(adults),
        _by_fate(adults, "hatchery", "Source", "Adult fish represented, by source"),
        expand_charts.places_chart(adults),
    ]
    sites = [
        *release_blocks(found.by_release),
        _fitted(site_table(found.by_release), "by_release.csv"),
    ]
    detail = [
        _by_fate(adults, "run_year", "Run year", "By run year"),
        _by_fate(adults, "age", "Age", "By age"),
        _places(adults),
    ]
    sections = [
        Section("Where each hatchery's fish went", went),
        Section("Recovery and straying by release site", sites),
        Section("Hatchery share and natural escapement", [] if shares is None else _shares(shares)),
        Section("Each fishery's hatchery share", [_fisheries(found.fishery_share)]),
        Section("Reconstructed broods", _broods(broods) if broods else []),
        coverage_section(found.reporting),
        Section("Years, ages and places", detail),
        Section("Every row accounted for", [accounting_table(expansion), *_gaps(expansion)]),
    ]
    divisor = "clipped tagged" if expansion.clipped else "all tagged"
    subtitle = (
        f"Fish represented = RMIS's estimate \u00d7 all fish released / {divisor} fish released"
    )
    return page("Expanded tag recoveries", subtitle, found.answer, sections, found.warnings)


def _fitted(table: Table, file: str = "") -> Table | None:
    """Fold a long table away, and cut a very long one short."""
    if not table.rows:
        return None
    caption = table.caption
    if len(table.rows) > _MOST_ROWS:
        caption += f" Only the first {_MOST_ROWS} of {len(table.rows):,} rows are shown"
        caption += f"; {file} has them all." if file else "."
    folded = table.folded or len(table.rows) > _OPEN_ROWS
    return replace(table, rows=table.rows[:_MOST_ROWS], caption=caption.strip(), folded=folded)


def accounting_table(expansion: Expansion) -> Table:
    table = expansion.accounting
    counts = ["rows", "matched", "unmatched", "unread", "repeated", "blank_estimates"]
    counts = [name for name in counts if name != "repeated" or table.repeated.any()]
    figures = table[["file", *counts, "tagged_fish", "represented_fish"]].to_numpy()
    rows = [(file, *map(fish, numbers)) for file, *numbers in figures]
    columns = ("File", *(name.replace("_", " ").capitalize() for name in counts))
    caption = (
        "An unread row has a tag_status other than 1, and a repeated one is counted once. The "
        "last three columns cover all matched rows, juvenile samples included."
    )
    return Table((*columns, "Tagged fish", "Fish represented"), rows, caption=caption)


def _by_fate(adults: pd.DataFrame, column: str, heading: str, title: str) -> Table | None:
    if adults.empty:
        return None
    cells = totals(adults, [column, "fate"]).represented_fish
    # A cell with no recovery is 0, but one whose recoveries all lack an estimate stays unknown.
    table = cells.unstack(fill_value=0).filter(ADULT)
    table["all"] = cells.groupby(level=0).sum(min_count=1)
    if column == "hatchery":
        table = table.sort_values("all", ascending=False, kind="stable")
    rows = [(str(name), *map(fish, row)) for name, row in table.iterrows()]
    columns = (heading, *(str(fate).capitalize() for fate in table.columns))
    caption = "A dash stands where no recovery has an estimate." if cells.isna().any() else ""
    return _fitted(Table(columns, rows, title, caption, folded=len(rows) > 6), "expanded.csv")


def _places(adults: pd.DataFrame) -> Table | None:
    table = totals(adults, ["location", "fate", "fishery"]).reset_index()
    table = table.sort_values("represented_fish", ascending=False, kind="stable")
    rows = [
        (place, f"{fate} ({code})", fish(found), fish(blanks), fish(tagged), fish(represented))
        for place, fate, code, found, blanks, _, tagged, represented in table.to_numpy()
    ]
    columns = ("Place", "Fishery", "Recoveries", "Blank", "Tagged fish", "Fish represented")
    return _fitted(Table(columns, rows, "By place and fishery", text=2), "expanded.csv")


def _gaps(expansion: Expansion) -> list[Block]:
    table = totals(expansion.adults, ["location", "run_year"]).query("blank_estimates > 0")
    table = table.sort_values("blank_estimates", ascending=False, kind="stable").reset_index()
    blanks = [
        (place, str(year), fish(found), fish(blank))
        for place, year, found, blank, *_ in table.to_numpy()
    ]
    lost = expansion.unmatched.sort_values("recoveries", ascending=False, kind="stable")
    codes = [(file, code, str(row), fish(found)) for file, code, row, found in lost.to_numpy()]
    blank_columns = ("Place", "Run year", "Adult recoveries", "Blank estimates")
    code_columns = ("File", "Tag code", "First row", "Recoveries")
    return [
        _fitted(Table(blank_columns, blanks, "Where estimates are blank", text=2), "expanded.csv"),
        _fitted(Table(code_columns, codes, "Codes with no release", text=2), "unmatched.csv"),
    ]


def share_table(shares: pd.DataFrame) -> Table:
    figures = shares[["escapement", "hatchery_fish", "hatchery_share", "natural_escapement"]]
    rows = [
        (name, fish(total), fish(hatchery), percent(share), fish(natural))
        for name, (total, hatchery, share, natural) in zip(
            expand_charts.total_names(shares), figures.to_numpy(), strict=True
        )
    ]
    columns = ("Year and place", "Escapement", "Hatchery fish", "Hatchery share", "Natural fish")
    caption = "Natural fish are the rest of the total, so they include any untagged hatchery group."
    return Table(columns, rows, "Each total", caption)


def _shares(shares: pd.DataFrame) -> list[Block]:
    named = zip(expand_charts.total_names(shares), shares.note, strict=True)
    notes = [(name, note) for name, note in named if note]
    return [
        expand_charts.shares_chart(shares),
        _fitted(share_table(shares), "hatchery_share.csv"),
        _fitted(Table(("Year and place", "Note"), notes, "Notes", text=2), "hatchery_share.csv"),
    ]


def _fisheries(shares: pd.DataFrame | None) -> Table | None:
    if shares is None:
        return None
    figures = shares[["note", "catch", "hatchery_fish", "hatchery_share"]].to_numpy()
    rows = [
        (name, note, fish(catch), fish(hatchery), percent(share))
        for name, (note, catch, hatchery, share) in zip(
            expand_charts.total_names(shares), figures, strict=True
        )
    ]
    columns = ("Year and fishery", "Note", "Catch", "Hatchery fish", "Hatchery share")
    caption = "Only the hatcheries in the release file are counted."
    return _fitted(Table(columns, rows, "Each catch", caption, text=2), "fishery_share.csv")


def _broods(broods: Reconstruction) -> list[Block]:
    blocks: list[Block] = [expand_charts.survival_chart(broods)]
    columns = ("Age", "At sea", "Survival", "Ocean harvest", "Maturation", "River harvest")
    for stock in broods.stocks:
        rates = stock.by_age[["survival", "ocean_harvest", "maturation", "river_harvest"]]
        rows = [
            (str(age), fish(at_sea), *(percent(rate, 2) for rate in row))
            for age, at_sea, row in zip(
                stock.ages, stock.by_age.at_sea, rates.to_numpy(), strict=True
            )
        ]
        caption = (
            f"Brood years: {', '.join(map(str, stock.brood_years))}. Fish released: "
            f"{fish(stock.released)}. Survival after age {stock.ages[0]} is assumed."
        )
        blocks.append(Table(columns, rows, stock.name, caption, folded=len(broods.stocks) > 3))
    reasons = [(brood.name, str(brood.brood_years[0]), why) for brood, why in broods.left_out]
    left_out = Table(("Stock", "Brood year", "Reason"), reasons, "Broods left out", text=3)
    return [*blocks, _fitted(left_out)]
