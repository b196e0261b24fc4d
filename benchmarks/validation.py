"""Reruns the published studies, and writes our figures beside theirs on the validation page."""

from fractions import Fraction
from pathlib import Path

import pandas as pd

from benchmarks.pages import record, table
from salmonsim.studies.file import read_study
from salmonsim.studies.results import run_study

PUBLISHED = Path(__file__).parent / "published"
PAGE = "background/validation.md"
LEVERS = ["escapement_cv", "escapement_sampling", "catch_sampling", "cfm_rate"]
THREE_RIVERS = ("nonselective", "selective", "incidental")


def central_valley(**changes: object) -> pd.DataFrame:
    """Give each published cell, with our figures in the columns that end in _ours."""
    results = run_study(read_study("central-valley-design", changes))
    ours = results.summary.query("stock == 'All natural' and quantity == 'production'")
    published = pd.read_csv(PUBLISHED / "central-valley-design.csv")
    published["marking"] = published.cfm_rate
    published["cfm_rate"] = [float(Fraction(rate)) for rate in published.marking]
    return published.merge(ours.merge(results.costs), on=LEVERS, suffixes=("", "_ours"))


def three_rivers(study: str, **changes: object) -> pd.DataFrame:
    """Give the published rows that one study covers, with our mean error in `ours`."""
    loaded = read_study(f"three-rivers-{study}", changes)
    ours = run_study(loaded).summary
    ours = ours[ours.quantity == loaded.settings.quantity]
    published = pd.read_csv(PUBLISHED / "three-rivers.csv")
    rows = published[
        published.alternative.isin(ours.alternative) & published.quantity.isin(ours.quantity)
    ]
    means = [
        ours.mae_mean[
            (ours.alternative == row.alternative)
            & (ours.stock == row.stock)
            & (ours[row.factor] == row.level)
        ].mean()
        for row in rows.itertuples()
    ]
    return rows.assign(ours=means, gap=means / rows.mae_mean - 1)


def _agreement(cells: pd.DataFrame, rows: pd.DataFrame) -> str:
    lines = []
    for name, score, mean, most in (("RMEE", "rmee", 0.012, 0.025), ("RISK", "risk", 0.04, 0.09)):
        gap = (cells[f"{score}_ours"] - cells[score]).abs()
        found = (f"{gap.mean():.3f} ({mean})", f"{gap.max():.3f} ({most})")
        lines.append((f"Central Valley {name}", len(gap), *found))
    gap = (cells.total_cost_ours / cells.total_cost - 1).abs()
    lines.append(("Central Valley cost", len(gap), f"{gap.mean():.1%}", f"{gap.max():.1%} (1.5%)"))
    for name, quantity, most in (("production", "production", 10), ("Δ", "escapement_loss", 20)):
        gap = rows.gap[(rows.reproducible == "yes") & (rows.quantity == quantity)].abs()
        found = (f"{gap.mean():.1%}", f"{gap.max():.1%} ({most}%)")
        lines.append((f"Three rivers, error of {name}", len(gap), *found))
    return table(("Figure", "Rows", "Mean gap (allowed)", "Largest gap (allowed)"), lines)


def main() -> None:
    cells = central_valley()
    rows = pd.concat(map(three_rivers, THREE_RIVERS))
    record(PAGE, "agreement", _agreement(cells, rows))
    columns = ("Escapement sampling", "Catch sampling", "f", "RMEE", "Ours", "RISK", "Ours")
    lines = (
        (
            *(f"{c.escapement_sampling:.1%}", f"{c.catch_sampling:.0%}", c.marking),
            *(f"{c.rmee:.3f}", f"{c.rmee_ours:.3f}", f"{c.risk:.2f}", f"{c.risk_ours:.2f}"),
            *(f"{c.total_cost / 1e6:.3f}", f"{c.total_cost_ours / 1e6:.3f}"),
        )
        for c in cells.itertuples()
    )
    record(PAGE, "central-valley", table((*columns, "Cost, $M", "Ours"), lines))
    columns = ("Alternative", "Stock", "Of", "Factor", "Level", "MAE", "Ours", "Gap")
    for name, mark in (("three-rivers", "yes"), ("differences", "no")):
        lines = (
            (
                *(r.alternative, r.stock, r.quantity.replace("escapement_loss", "Δ"), r.factor),
                *(f"{r.level:g}", f"{r.mae_mean:.3f}", f"{r.ours:.3f}", f"{r.gap:+.0%}"),
            )
            for r in rows[rows.reproducible == mark].itertuples()
        )
        record(PAGE, name, table(columns, lines))


if __name__ == "__main__":
    main()
