"""Calls the function of every command, saves each result, and checks each plug-in's contract.

It prints only what no random draw decides.
"""

from pathlib import Path

import pandas as pd

import salmonsim
from salmonsim import contracts, plugins

HERE = Path(__file__).parent
DATA = HERE / "data"
RMIS = (DATA / "releases.csv", DATA / "recoveries.csv")
plugins.load_file(HERE / "plugin.py")


class Skewed(plugins.Distribution, type="skewed"):
    """A plug-in that the program defines itself."""

    most: plugins.Fraction

    def at(self, quantile):
        return self.most * quantile**2


def offers(name, result, *tables):
    """Check that a result has these tables, and that saving it writes each of them."""
    assert isinstance(result.warnings, list)
    salmonsim.save(result, name)
    for table in tables:
        assert isinstance(getattr(result, table), pd.DataFrame), (name, table)
        assert Path(name, f"{table}.csv").is_file(), (name, table)
    print(name, *tables)


def answers(name, result, *tables):
    assert result.answer
    offers(name, result, *tables)


FISH = ("by_stock", "by_fishery", "objectives", "reference_points", "summary")
SHARED = {"seed": 2, "estimators": ["moments"], "workers": 1, "scheduler": None, "progress": None}

results = salmonsim.run(HERE / "managed.yaml", replicates=3, years=4, workers=2)
offers("run", results, *FISH)
salmonsim.save(results=results, folder="run", overwrite=True)
salmonsim.save(salmonsim.trace(HERE / "managed.yaml"), "trace")
assert Path("trace", "fates.csv").is_file()

layouts = {
    rate: salmonsim.load(HERE / "scenario.yaml", {"net_rate": rate}) for rate in ("30%", "0%")
}
comparison = salmonsim.evaluate(layouts, years=1, expected=True)
creek = comparison.differences.query("stock == 'Alder Creek' and quantity == 'spawners'")
print(f"{creek.difference.item():.5g}", len(comparison.results))
comparison = salmonsim.evaluate(
    HERE / "scenario.yaml",
    HERE / "managed.yaml",
    replicates=3,
    years=4,
    alternative="NS1",
    parameters={"cfm_rate": "30%"},
    **SHARED,
)
offers("evaluate", comparison, *FISH, "differences")

designs = {"replicates": 5, "parameters": {"net_rate": "20%"}, "stocks": ["All natural"]}
study = salmonsim.study(HERE / "study.yaml", years=4, **designs, **SHARED)
tables = ("objectives", "outcomes", "summary", "costs", "costs_by_place", "effects", "differences")
offers("study", study, *tables)

search = {"grid": True, "score": "mae", "years": 1, **designs, **SHARED}
optimum = salmonsim.optimize(DATA / "search.yaml", budget="1.5M", target=None, **search)
offers("optimize", optimum, "frontier")
assert isinstance(optimum.best, salmonsim.Scenario)

places = {"run": "fall", "places": DATA / "places.csv", "estimates": None}
totals = {"escapement": DATA / "totals.csv", "catch": DATA / "catch.csv"}
broods = {"tags": "all", "ages": "2-4", "assumed_survival": {3: 0.5, 4: 0.8}}
expanded = salmonsim.expand(*RMIS, broods=True, **places, **totals, **broods)
tables = ("expanded", "by_release", "coverage", "accounting", "unmatched", "unplaced")
answers("expand", expanded, *tables, "hatchery_share", "fishery_share", "broods")
print(f"{expanded.expanded.represented_fish.sum():.5g}", list(expanded.unmatched.tag_code))

cohorts = salmonsim.cohorts(
    *RMIS,
    ocean=DATA / "ocean",
    hatchery="Alder Hatchery",
    brood_years="2019",
    calibrate=HERE / "scenario.yaml",
    leaves_in=9,
    draws=20,
    seed=1,
    **places,
    **broods,
)
answers("cohorts", cohorts, "cohorts")
assert "extend:" in cohorts.calibrated
print(sorted(set(cohorts.cohorts.quantity)))

samples = salmonsim.samples(*RMIS, **places, **totals)
offers("samples", samples, "settings", "stocks", "releases", "strata", "recoveries")
assert samples.missing
assert samples.assumptions

estimates = salmonsim.estimate(HERE / "samples", estimators=["moments", "tags"], draws=20, seed=1)
offers("estimate", estimates, "estimates", "sensitivity")
print(sorted(set(estimates.estimates.estimator)))

goal = {"baseline": (1, 8), "factor": 2, "confidence": 0.9, "control": "Birch Creek"}
methods = {"scale": "lognormal", "order": 1, "pooled": False, "estimator": "moments"}
doubling = salmonsim.doubling(
    HERE / "results.nc",
    assessed=(9, 16),
    baseline_bias=0.2,
    streams=["Alder Creek"],
    prior_mean=None,
    prior_sd=None,
    sd=None,
    power_share=0.8,
    replicate=1,
    **goal,
    **methods,
)
answers("doubling", doubling, "doubling")

goal = {"baseline": (1967, 1991), "factor": 2, "confidence": 0.9, "control": "Control Creek"}
size = {"after": [5, 10], "replicates": 3, "seed": 1, "workers": 1}
power = salmonsim.power("restoration", stream="Restored Creek", **size, **goal, **methods)
answers("power", power, "power")

sustainability = salmonsim.sustainability(
    HERE / "results.nc",
    baseline=(1, 8),
    factor=2,
    confidence=0.9,
    stream="Alder Creek",
    control=None,
    changing="both",
    curve="beverton_holt",
    trend=False,
    covariates=None,
    initial_survival=None,
    assumed_survival={3: 0.53, 4: 0.81},
    youngest_spawner=3,
    replicate=1,
    draws=100,
    seed=1,
)
answers("sustainability", sustainability, "sustainability", "adults", "broods")

answers("reconstruct", salmonsim.reconstruct(DATA / "runs", without_catch_data=False), "production")
answers("driver_stock", salmonsim.driver_stock("seak-2011", exclude=["WCVI:3"]), "terminal_run")

floor = {"quantity": "spawners", "at_least": 100}
plugged = salmonsim.load(
    {
        "extend": str(HERE / "scenario.yaml"),
        "life_cycle": ["survival", "seals", "ocean_fishing", "maturation"],
        "hatcheries": {"Alder Hatchery": {"broodstock": {"type": "clipped_first"}}},
        "natural_stocks": {"Birch Creek": {"recruitment": "ceiling"}},
        "fisheries": {
            "Troll": {"gear": {"type": "inherits", "shaker_mortality": "tired"}},
            "Net": {"gear": "slot", "sampling": {"type": "no_jacks", "rate": "50%"}},
            "Sport": {"sampling": {"type": "coin", "rate": "50%", "total": "rough"}},
        },
        "harvest_plans": {
            "Plan": {"fisheries": ["Net"], "limits": [floor], "forecast": "last_year"}
        },
        "estimators": {"mine": {"type": "tags"}},
    }
)
troll, net, sport = (plugged.fisheries[name] for name in ("Troll", "Net", "Sport"))
for component in (
    Skewed(most="50%"),
    troll.gear,
    troll.gear.shaker_mortality,
    net.gear,
    net.sampling,
    sport.sampling,
    sport.sampling.total,
    plugged.life_cycle[1],
    plugged.hatcheries["Alder Hatchery"].broodstock,
    plugged.natural_stocks["Birch Creek"].recruitment,
    plugged.harvest_plans["Plan"].forecast,
    plugged.estimators["mine"],
):
    contracts.check(component)
    print(type(component).__name__, "keeps the contract")
