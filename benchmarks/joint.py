"""The joint estimator beside the published one. Usage: python -m benchmarks.joint [PART]"""

import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

import salmonsim
from benchmarks.measure import run_parts, seconds, show
from benchmarks.pages import record, table
from salmonsim.estimators.estimates import FIT_LEVEL
from salmonsim.field_data.samples.export import sample_files
from salmonsim.studies.file import read_study
from salmonsim.studies.results import run_study

PAGE = "background/joint.md"
BOTH = ["moments", "joint"]
COLUMNS = [f"{score}, {name}" for score in ("Bias", "Error", "RISK") for name in BOTH]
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
    "30% other stocks, declared unknown": central_valley({"other_stocks": "unknown"}, **OTHERS),
    "30% other stocks, declared 30% ± 3%": central_valley(
        {"other_stocks": {"share": "30%", "se": "3%"}}, **OTHERS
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
    study = read_study("central-valley-design", {"replicates": 1000}, estimators=BOTH)
    summary = run_study(study).summary
    failed = summary.query("estimator == 'joint' and stock == 'All'").not_estimable_share.mean()
    return side_by_side(summary, ["stock", *study.factors]), failed


def _scores(row: Any) -> list[str]:
    return [
        f"{row[score, estimator]:{form}}"
        for score, form in zip(SCORES, ("+.1%", ".1%", ".2f"), strict=True)
        for estimator in BOTH
    ]


def design() -> None:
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
    record(PAGE, "design", text + table(["Stock", *COLUMNS], rows))


def cases() -> None:
    totals = {
        name: compare(case, replicates=1000).loc["All natural"] for name, case in CASES.items()
    }
    rows = (
        [name, *_scores(row), f"{row.coverage.joint:.0%}", f"{row.fired.joint:.0%}"]
        for name, row in totals.items()
    )
    record(PAGE, "cases", table(["Case", *COLUMNS, "Coverage", "Check fails"], rows))


def alternatives() -> None:
    runs = {a: compare("three-rivers", alternative=a) for a in ("NS1", "NS2", "AS1", "AS2")}
    runs = {f"`three-rivers`, {a}": found for a, found in runs.items()}
    runs["`central-valley`, AS2"] = compare(CASES["AS2"], replicates=1000)
    rows = []
    for name, found in runs.items():
        worst = (found.mae_mean.joint / found.mae_mean.moments).idxmax()
        rows += [[name, s, *_scores(found.loc[s])] for s in dict.fromkeys(["All natural", worst])]
    record(PAGE, "alternatives", table(["Scenario", "Stock", *COLUMNS], rows))


def speed() -> None:
    scenario = salmonsim.load("central-valley")
    moments, joint = (
        seconds(lambda e=e: salmonsim.run(scenario, estimators=[e], workers=1).summary)
        for e in BOTH
    )
    show("3,000 replicates with joint over moments", joint / moments, "at most 6")
    few, many = (
        seconds(lambda s=s: salmonsim.run(s, estimators="joint", workers=1), repeats=1)
        for s in (many_releases(100), many_releases(300))
    )
    show("joint with 300 releases over 100", many / few, "at most 4")
    with tempfile.TemporaryDirectory() as folder:
        write_large_year(Path(folder))
        spent = seconds(lambda: salmonsim.estimate(folder, estimators="joint"), repeats=1)
    show("CPU seconds to estimate 480 tag codes in 32 strata by joint", spent, "at most 10")


def many_releases(number: int) -> salmonsim.Scenario:
    releases = {f"Release {n}": {"total": 50_000, "surrogate": 1000} for n in range(number)}
    history = {
        "survival": {2: [0.01, 0.03, 0.06], "3-4": 0.6},
        "maturation": {2: 0.05, 3: 0.4, 4: 1},
    }
    hatchery = {"watershed": "Creek", "life_history": "fall", "releases": releases}
    return salmonsim.load(
        {
            "marking": {"cfm_rate": 0.25},
            "river": {"Creek": {"flows_to": "Ocean", "spawning_survey": {"rate": 0.2}}},
            "life_histories": {"fall": history},
            "hatcheries": {"Hatchery": hatchery},
            "natural_stocks": {"Creek": {"recruits": 200_000, "surrogate": "Hatchery"}},
            "fisheries": {
                "Troll": {"at": "Ocean", "rate": {"3-4": 0.4}, "sampling": {"rate": 0.2}}
            },
        }
    )


def write_large_year(folder: Path) -> None:
    """Export central-valley with as many tag codes as a real year has."""
    releases = {
        f"Release {n}": {"total": 500_000, "surrogate": 10_000, "cfm_rate": 0.2 + n / 100}
        for n in range(12)
    }
    names = salmonsim.load("central-valley").hatcheries
    hatcheries = {name: {"release": None, "releases": releases} for name in names}
    results = salmonsim.run(salmonsim.load(central_valley(hatcheries=hatcheries)), replicates=1)
    for name, rows in sample_files(results).items():
        rows.to_csv(folder / name, index=False)


if __name__ == "__main__":
    run_parts(speed, design, cases, alternatives)
