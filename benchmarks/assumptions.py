"""What each broken assumption does to the estimates. Usage: python -m benchmarks.assumptions"""

from typing import Any

import pandas as pd

import salmonsim
from benchmarks.measure import run_parts
from benchmarks.pages import record, table
from salmonsim.estimators.estimates import FIT_LEVEL

REPLICATES = 2000
#: `safe` is joint with no declarations. The other two are as central-valley declares them.
ESTIMATORS = {"moments": "`moments`", "safe": "`joint`, safe", "joint": "`joint`, declared"}
_LATER = {"natural": {"maturation": {2: "3%", 3: "15%", 4: "55%"}}}
_GENES = {"parentage_tag_rate": "95%", "genotyping_rate": "100%"}


def others(recruits: int, clipped: float = 0.0) -> dict[str, Any]:
    stock = {"recruits": recruits, "life_history": "natural", "clipped": clipped}
    return {"other_stocks": {"Northern": stock}}


def carcasses(detection: str) -> dict[str, Any]:
    rivers = salmonsim.load("central-valley").natural_stocks
    return {"river": {name: {"spawning_survey": {"tag_detection": detection}} for name in rivers}}


def cases() -> dict[str, dict[str, Any]]:
    missed = {"Ocean fishery": {"sampling": {"tag_detection": "90%"}}}
    mistaken = {"parentage_tag_rate": {"actual": "95%", "believed": "96%"}}
    return {
        "Nothing, with scales read exactly": {"parameters": {"scale_misreading": False}},
        "Nothing more (as bundled)": {},
        "5% of tags are shed": {"marking": {"tag_loss": "5%"}},
        "10% of ocean tags are missed": {"fisheries": missed},
        "20% of tags in carcasses are missed": carcasses("80%"),
        "Stocks' years correlate at 50%": {"yearly_correlation": "50%"},
        "5% of the ocean catch is other stocks": others(2_150_000),
        "The same, with a quarter of them clipped": others(2_150_000, 0.25),
        "30% of the ocean catch is other stocks": others(17_500_000),
        "Natural fish mature later": {"life_histories": _LATER},
        "A parentage tag rate of 95% is taken for 96%": {"parameters": _GENES, "marking": mistaken},
    }


def scores(
    changes: dict[str, Any], estimators: Any = tuple(ESTIMATORS), **run: Any
) -> pd.DataFrame:
    """Score total natural production in a variant of central-valley, by estimator."""
    variant = {"extend": "central-valley", "estimators": {"safe": {"type": "joint"}}, **changes}
    settings = {"replicates": REPLICATES, "workers": 1, **run}
    data = salmonsim.run(salmonsim.load(variant), estimators=[*estimators], **settings).dataset
    data = data.sel(stock="All natural", quantity="production", year=1)
    error, checked = data.estimate / data.truth - 1, data.lower.notnull()
    found = {
        "bias": error,
        "error": abs(error),
        "coverage": ((data.lower <= data.truth) & (data.truth <= data.upper)).where(checked),
        "fired": (data.fit_check < FIT_LEVEL).any("check").where(checked),
    }
    return pd.DataFrame({name: own.mean("replicate").to_series() for name, own in found.items()})


def tables() -> None:
    rows = []
    for case, changes in cases().items():
        for at, (name, row) in enumerate(scores(changes).loc[[*ESTIMATORS]].iterrows()):
            shares = ("" if pd.isna(x) else f"{x:.0%}" for x in (row.coverage, row.fired))
            sizes = (f"{row.bias:+.1%}", f"{row.error:.1%}")
            rows.append(("" if at else case, ESTIMATORS[name], *sizes, *shares))
    columns = ("What is broken", "Estimator", "Bias", "Error", "Coverage", "A check fails")
    record("guides/break-an-assumption.md", "assumptions", table(columns, rows))


if __name__ == "__main__":
    run_parts(tables)
