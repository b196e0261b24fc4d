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
from salmonsim.simulation.fieldwork import observe

CASES: dict[str, dict[str, Any]] = {
    "central-valley": {"scale_misreading": False},
    "three-rivers": {},
}


def coverage(name: str, years: int = 1000, draws: int = 1000) -> pd.DataFrame:
    """Estimate each of many simulated years as if it were real, and compare with its truth."""
    scenario = salmonsim.load(name, {**CASES[name], "replicates": years})
    truth = salmonsim.run(scenario).dataset.truth.sel(quantity="production", year=1)
    observations, rows = observe(scenario, blocks_of(scenario)[0]), []
    for year in range(years):
        bootstrap = Bootstrap(observations.pick(np.array([year])), Streams(year, size=draws))
        found = YearEstimates(scenario.estimator("moments"), bootstrap, 1)
        for stock, true in zip(truth.stock.values, truth.values[:, year], strict=True):
            row = found.row((stock, "production"))
            drawn = found.draws((stock, "production")).std()
            rows.append((stock, true, row["lower"] <= true <= row["upper"], row["se"], drawn))
    columns = ["stock", "truth", "coverage", "se", "bootstrap_se"]
    return pd.DataFrame(rows, columns=columns).groupby("stock", sort=False).mean()


def tables() -> None:
    rows = [
        (f"`{name}`", row.Index, f"{row.truth:,.0f}", f"{row.coverage:.1%}")
        for name in CASES
        for row in coverage(name).itertuples()
    ]
    columns = ("Scenario", "Stock", "Mean production", "Coverage")
    record("background/intervals.md", "coverage", table(columns, rows))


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
