"""The joint estimator beside the published one. Usage: python -m benchmarks.joint [speed|tables]"""

from typing import Any

import pandas as pd

import salmonsim
from benchmarks.measure import run_parts, seconds, show
from benchmarks.pages import record, table
from salmonsim.estimators.estimates import FIT_LEVEL
from salmonsim.studies.file import read_study
from salmonsim.studies.results import run_study

PAGE = "background/joint.md"
BOTH = ["moments", "joint"]
SCORES = ["rmee", "mae_mean", "risk"]
#: Enough juveniles to make 30% of the ocean catch.
OTHERS = {"other_stocks": {"Northern": {"recruits": 17_500_000, "life_history": "natural"}}}
CHEAPEST = {"cfm_rate": "1/20", "catch_sampling": "10%", "escapement_sampling": "2.5%"}


def central_valley(joint: dict[str, Any] | None = None, **changes: Any) -> dict[str, Any]:
    return {"extend": "central-valley", "estimators": {"joint": joint or {}}, **changes}


CASES = {
    "As bundled, with scale misreading": central_valley(),
    "The cheapest design": central_valley(parameters={**CHEAPEST, "escapement_cv": "40%"}),
    "With otoliths": central_valley(parameters={"otoliths": True}),
    **{a: central_valley(marking={"alternative": a}) for a in ("NS1", "AS1", "AS2")},
    "Selective in fresh water only": {"extend": "selective-river"},
    "The safe defaults": central_valley(
        {"shared_ocean_rates": "surrogates", "other_stocks": "unknown"}
    ),
    "30% other stocks, declared unknown": central_valley({"other_stocks": "unknown"}, **OTHERS),
    "30% other stocks, declared 30% ± 3%": central_valley(
        {"other_stocks": {"share": "30%", "se": "3%"}}, **OTHERS
    ),
    "30% other stocks, declared none": central_valley(**OTHERS),
    "Natural fish mature later": central_valley(
        life_histories={"natural": {"maturation": {2: "3%", 3: "15%", 4: "55%"}}}
    ),
}


def side_by_side(summary: pd.DataFrame, index: list[str]) -> pd.DataFrame:
    production = summary[summary.quantity == "production"]
    return production.pivot(index=index, columns="estimator", values=SCORES)


def compare(scenario: Any, **settings: Any) -> pd.DataFrame:
    """Give each stock's scores, and the joint estimator's coverage and failed checks."""
    results = salmonsim.run(salmonsim.load(scenario), estimators=BOTH, **settings)
    found = side_by_side(results.summary, ["stock"])
    data = results.dataset.sel(estimator="joint", quantity="production")
    covered = (data.lower <= data.truth) & (data.truth <= data.upper)
    found["coverage", "joint"] = covered.mean(["year", "replicate"]).to_series()
    found["fired", "joint"] = float((data.fit_check < FIT_LEVEL).any("check").mean())
    return found


def design_study() -> tuple[pd.DataFrame, float]:
    """Give the scores of every cell and stock, and the share of fits that did not converge."""
    study = read_study("central-valley-design", estimators=BOTH)
    summary = run_study(study).summary
    failed = summary.query("estimator == 'joint' and stock == 'All'").not_estimable_share.mean()
    return side_by_side(summary, ["stock", *study.factors]), failed


def _scores(row: Any) -> list[str]:
    return [
        f"{row[score, estimator]:{form}}"
        for score, form in zip(SCORES, ("+.1%", ".1%", ".2f"), strict=True)
        for estimator in BOTH
    ]


def tables() -> None:
    columns = [f"{score}, {name}" for score in ("Bias", "Error", "RISK") for name in BOTH]
    cells, failed = design_study()
    natural = cells.loc["All natural"]
    ratio = natural.mae_mean.joint / natural.mae_mean.moments
    means = cells.groupby("stock").mean()
    text = (
        f"In every cell, total natural production has a bias from {natural.rmee.joint.min():+.1%} "
        f"to {natural.rmee.joint.max():+.1%}, an error {ratio.min():.0%} to {ratio.max():.0%} of "
        f"that of `moments`,\nand RISK of at most {natural.risk.joint.max():.3f}. Of all fits, "
        f"{failed:.3%} did not converge. The means over the cells are:\n\n"
    )
    rows = ([stock, *_scores(row)] for stock, row in means.iterrows())
    record(PAGE, "design", text + table(["Stock", *columns], rows))
    totals = {name: compare(case).loc["All natural"] for name, case in CASES.items()}
    rows = (
        [name, *_scores(row), f"{row.coverage.joint:.0%}", f"{row.fired.joint:.0%}"]
        for name, row in totals.items()
    )
    record(PAGE, "cases", table(["Case", *columns, "Coverage", "Check fails"], rows))
    runs = {a: compare("three-rivers", alternative=a) for a in ("NS1", "NS2", "AS1", "AS2")}
    runs = {f"`three-rivers`, {a}": found for a, found in runs.items()}
    runs["`central-valley`, AS2"] = compare(CASES["AS2"])
    rows = []
    for name, found in runs.items():
        worst = (found.mae_mean.joint / found.mae_mean.moments).idxmax()
        rows += [[name, s, *_scores(found.loc[s])] for s in dict.fromkeys(["All natural", worst])]
    record(PAGE, "alternatives", table(["Scenario", "Stock", *columns], rows))


def speed() -> None:
    scenario = salmonsim.load("central-valley")
    moments, joint = (
        seconds(lambda e=e: salmonsim.run(scenario, estimators=[e], workers=1).summary)
        for e in BOTH
    )
    show("3,000 replicates with joint over moments", joint / moments, "at most 5")


if __name__ == "__main__":
    run_parts(speed, tables)
