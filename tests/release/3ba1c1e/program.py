"""Loads, runs, traces and saves, with and without plug-ins.

It prints only expected values, which no version may change. Of fish that meet run timing, size
limits or management, it asks only what must be true under any model.
"""

import json
from math import isclose
from pathlib import Path

import xarray as xr

import salmonsim
from salmonsim import plugins

HERE = Path(__file__).parent
plugins.load_file(HERE / "plugin.py")


def show(title, results, *quantities):
    """Print the last year."""
    print(title)
    last = results.by_stock[results.by_stock.year == results.by_stock.year.max()]
    for quantity in quantities:
        rows = last[last.quantity == quantity]
        for stock, mean in sorted(zip(rows.stock, rows["mean"], strict=True)):
            print(f"  {quantity}, {stock}: {mean:.5g}")


def landed(results, fishery):
    """Give each year's mean catch."""
    rows = results.by_fishery.query("stock == 'All' and quantity == 'landed'")
    return list(rows[rows.fishery == fishery]["mean"])


# A stored scenario.
scenario = salmonsim.load(HERE / "scenario.yaml", {"net_rate": "27%"})
assert isinstance(scenario, salmonsim.Scenario)
print(scenario.name, sorted(scenario.fisheries), sorted(scenario.objectives))
print(scenario.river["Birch Creek"].weir.removes, scenario.life_histories["spring"].run_type)
results = salmonsim.run(scenario, expected=True, estimators=["none"])
assert isinstance(results, salmonsim.Results)
show("As stored", results, "landed", "incidental_deaths", "escapement", "spawners", "phos")
show("Its hatchery", results, "release", "pnob", "pni", "fitness", "juveniles")
print(sorted(zip(results.objectives.objective, results.objectives.probability, strict=True)))
print(sorted(set(results.reference_points.stock)))
selective = scenario.vary({"alternative": "AS1", "years": 2, "cfm_rate": "30%"})
results = salmonsim.run(selective, expected=True, estimators=["none"])
show("Mark-selective", results, "landed", "incidental_deaths")
show("The workbook", salmonsim.run(HERE / "workbook.xlsx", expected=True), "escapement")

life = salmonsim.trace(scenario, "Alder Hatchery", release="Trucked", group="cfm", brood_year=0)
assert isinstance(life, salmonsim.Trace)
assert {"date", "event", "fish"} <= set(life.steps)
assert {"fate", "fish", "probability"} <= set(life.fates)
assert isinstance(life.warnings, list)
print(life.name, f"{life.catch:.5g} {life.escapement:.5g}")
assert salmonsim.trace("lesson-order", seed=1, equilibrium=True).escapement > 0

# A managed basin, and the results that were stored from it.
managed = salmonsim.load(HERE / "managed.yaml")
print(sorted(managed.harvest_plans), managed.harvest_plans["Shares"].implementation_cv)
done = []
options = {"replicates": 3, "years": 4, "seed": 3, "alternative": "NS1", "workers": 1}
results = salmonsim.run(
    managed, estimators=["moments"], scheduler=None, progress=done.append, **options
)
assert done[-1] == 1
assert isinstance(results.warnings, list)
assert isinstance(results.notes, list)
assert results.objectives.probability.between(0, 1).all()
assert landed(results, "Charter")[0] > 0
assert landed(results, "Charter")[2] == 0
print(results.dataset.truth.dims, results.scenario.replicates, set(results.summary.estimator))
with xr.open_dataset(HERE / "results.nc") as stored:
    again = salmonsim.load(json.loads(stored.attrs["scenario"]))
    print(again.name, stored.attrs["format"], int(stored.truth.sel(stock="All").sum()))
as_run = managed.vary({"years": again.years, "replicates": again.replicates})
assert again.model_dump() == as_run.model_dump()

# Plug-ins.
plugged = {
    "extend": str(HERE / "scenario.yaml"),
    "years": 4,
    "marking": {"tag_loss": 0, "achieved": 1},
    "life_cycle": ["survival", "seals", "ocean_fishing", "maturation"],
    "river": {"Alder Creek": {"spawning_survey": {"type": "no_jacks", "rate": "30%"}}},
    "hatcheries": {"Alder Hatchery": {"broodstock": {"type": "clipped_first"}}},
    "natural_stocks": {"Birch Creek": {"recruitment": "ceiling"}},
    "fisheries": {
        "Troll": {"gear": {"type": "lure", "pull": {3: "70%", 4: "90%"}}},
        "Sport": {
            "rate": {"type": "even", "most": "50%"},
            "retention": "mark_selective",
            "gear": {"type": "lure", "shaker_mortality": "tired"},
            "sampling": {"type": "coin", "rate": "50%", "total": "rough"},
        },
    },
}
results = salmonsim.run(salmonsim.load(plugged), expected=True, estimators=["tags"])
show("With plug-ins", results, "landed", "incidental_deaths", "release", "juveniles")
hatchery = results.summary.query("stock == 'Alder Hatchery' and quantity == 'production'")
print(f"{hatchery.true_mean.item():.5g} {hatchery.estimate_mean.item():.5g}")

plugged["hatcheries"] = {"Alder Hatchery": {"broodstock": {"type": "volunteers"}}}
results = salmonsim.run(salmonsim.load(plugged), expected=True, estimators=["none"])
show("With no fish fetched", results, "release")

# Managers who foresee no fish close the fishery, once they have a year of estimates.
floor = {"stocks": ["Alder Creek"], "quantity": "spawners", "at_least": 100}
forecast = {"type": "last_year", "years": 1, "trusted": 0}
plugged["harvest_plans"] = {"Plan": {"fisheries": ["Net"], "limits": [floor], "forecast": forecast}}
results = salmonsim.run(salmonsim.load(plugged), replicates=3, years=2, estimators=["tags"])
first, second = landed(results, "Net")
assert first > 0
assert second == 0

# One fishery takes 40% of 10,000 adults, of which half are longer than 70 cm.
creek = {
    "format": 1,
    "river": {"Mainstem": {"flows_to": "Ocean", "km": 50}, "Creek": {"flows_to": "Mainstem"}},
    "life_histories": {
        "fall": {
            "survival": {3: "10%"},
            "maturation": {3: "100%"},
            "length": {3: {"mean": "70 cm", "sd": "5 cm"}},
        }
    },
    "natural_stocks": {"Creek": {"recruits": 100_000}},
}


def catch(place, basin=creek, **gear):
    fisheries = {"Only": {"at": place, "rate": "40%", "gear": gear}}
    results = salmonsim.run(salmonsim.load(basin | {"fisheries": fisheries}), expected=True)
    return landed(results, "Only")[0]


# Each key acts once, whether the gear's base applies it or the gear itself.
for place in ("Ocean", "Mainstem"):
    for gear in ("inherits", "reads"):
        halved_twice = 4000 / 2 / 2
        assert isclose(catch(place, type=gear, selectivity="60%"), halved_twice * 0.6, rel_tol=1e-6)
        assert isclose(catch(place, type=gear, size_limit="70 cm"), halved_twice / 2, rel_tol=1e-6)
assert catch("Ocean", type="slot", opens_in=12) == 0
assert 0 < catch("Ocean", type="slot", opens_in=7) < catch("Ocean", type="slot") < 4000
unmeasured = {"fall": {"survival": {3: "10%"}, "maturation": {3: "100%"}}}
assert isclose(catch("Ocean", creek | {"life_histories": unmeasured}, type="slot"), 4000)

# A stage meets each mark group alone: 2,500 tagged adults, and 7,500 that are only clipped.
release = {"watershed": "Creek", "life_history": "fall", "release": {"total": 100_000}}
hunted = creek | {
    "marking": {"alternative": "NS1", "cfm_rate": "25%"},
    "hatcheries": {"Hatchery": release},
    "life_cycle": ["survival", "seals", "ocean_fishing", "maturation"],
}
results = salmonsim.run(salmonsim.load(hunted), expected=True, estimators=["none"])
escapement = results.by_stock.query("quantity == 'escapement'").set_index("stock")["mean"]
eaten = sum(0.3 * fish * fish / (fish + 1000) for fish in (2500, 7500))
assert isclose(escapement["Hatchery"], 10_000 - eaten)
assert isclose(escapement["Creek"], 10_000)

# A mistake.
Path("wrong.yaml").write_text("format: 1\nextend: three-rivers\nyears: many\n", encoding="utf-8")
try:
    salmonsim.load("wrong.yaml")
except salmonsim.InputError as error:
    problem = error.problems[0]
    assert problem.message
    assert problem.file in problem.place
    print(isinstance(error, ValueError), Path(problem.file).name, problem.line, problem.key)
