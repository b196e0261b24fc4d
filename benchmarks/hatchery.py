"""Broodstock and fitness against salmonMSE's equilibria. Usage: python -m benchmarks.hatchery"""

from pathlib import Path

import pandas as pd

import salmonsim
from benchmarks.pages import record, table
from salmonsim.core.draws import EXPECTED
from salmonsim.fisheries.objectives import Measure
from salmonsim.runs.simulate import simulate
from salmonsim.simulation.quantities import Tally

CASES = pd.read_csv(Path(__file__).parent / "published/hatchery-cases.csv", index_col="case")
INPUTS, OUTPUTS = CASES.loc[:, :"ford"], CASES.loc[:, "natural_origin_spawners":]
YEARS = 1000


def equilibrium(case: str) -> pd.Series:
    """Give the last of many years of expected values."""
    scenario = salmonsim.load("integrated-hatchery", {**INPUTS.loc[case], "years": YEARS})
    *_, ledger = simulate(scenario, EXPECTED)
    tally = Tally(scenario, ledger)
    return pd.Series({name: tally.of(Measure(name)).item() for name in OUTPUTS})


def _row(case: str) -> list[str]:
    ours, theirs = equilibrium(case), OUTPUTS.loc[case]
    cells = [
        f"{a:,.0f} ({b:,.0f})" if b > 1 else f"{a:.3f} ({b:.3f})"
        for a, b in zip(ours, theirs, strict=True)
    ]
    return [f"`{case}`", *cells, f"{(ours / theirs - 1).abs().max():.2%}"]


if __name__ == "__main__":
    columns = ["Case", "Natural-origin spawners", "Hatchery-origin spawners", "Release", "pNOB"]
    columns += ["PNI", "Fitness", "Largest difference"]
    record("background/validation.md", "hatchery-cases", table(columns, map(_row, CASES.index)))
