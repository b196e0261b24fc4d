"""How often the intervals of `estimate` cover the truth. Usage: python -m benchmarks.intervals"""

from typing import Any

import numpy as np
import pandas as pd

import salmonsim
from benchmarks.measure import run_parts, seconds, show
from benchmarks.pages import record, table
from salmonsim.core.draws import Streams
from salmonsim.field_data.samples.estimates import Bootstrap, YearEstimates
from salmonsim.runs.blocks import blocks_of
from salmonsim.runs.simulate import observe

_GENES = {"parentage_tag_rate": "95%", "genotyping_rate": "100%"}
CASES: dict[str, dict[str, Any]] = {
    "central-valley": {"extend": "central-valley"},
    "parentage": {"extend": "central-valley", "parameters": _GENES, "marking": {"tag_loss": "5%"}},
    "three-rivers": {"extend": "three-rivers"},
}


def coverage(variant: dict[str, Any], years: int = 500, draws: int = 400) -> pd.DataFrame:
    """Estimate each of many simulated years as if it were real, and compare with its truth."""
    scenario = salmonsim.load({**variant, "replicates": years})
    data = salmonsim.run(scenario, estimators="joint").dataset
    data = data.sel(quantity="production", year=1, estimator="joint")
    joint = ((data.lower <= data.truth) & (data.truth <= data.upper)).mean("replicate")
    observations, rows = observe(scenario, blocks_of(scenario)[0]), []
    for year in range(years):
        bootstrap = Bootstrap(observations.pick(np.array([year])), Streams(year, size=draws))
        found = YearEstimates(scenario.estimator("moments"), bootstrap, 1)
        for stock, true in zip(data.stock.values, data.truth.values[:, year], strict=True):
            row = found.row((stock, "production"))
            rows.append((stock, true, row["lower"] <= true <= row["upper"]))
    means = pd.DataFrame(rows, columns=["stock", "truth", "moments"]).groupby("stock", sort=False)
    return means.mean().assign(joint=joint.to_series())


def tables() -> None:
    found = {name: coverage(variant) for name, variant in CASES.items()}
    genes = found["parentage"][["moments", "joint"]].add_suffix(" with parentage")
    for name, frame in (
        ("central-valley", found["central-valley"].join(genes)),
        ("three-rivers", found["three-rivers"]),
    ):
        rows = (
            (stock, f"{row.truth:,.0f}", *(f"{share:.0%}" for share in row.iloc[1:]))
            for stock, row in frame.iterrows()
        )
        columns = ("Stock", "Mean production", *frame.columns[1:])
        record("background/intervals.md", name, table(columns, rows))


def speed() -> None:
    scenario = salmonsim.load("central-valley")
    year, moments = observe(scenario, Streams()), scenario.estimator("moments")
    one, many = (
        seconds(lambda n=n: Bootstrap(year, Streams(size=n)).estimates(moments, 1))
        for n in (1, 2000)
    )
    show("2,000 bootstrap draws over one", many / one, "far below 2,000")


if __name__ == "__main__":
    run_parts(tables, speed)
