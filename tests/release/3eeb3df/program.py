"""Uses all of the Python API. It prints only expected values, which no version may change."""

import json
from pathlib import Path

import xarray as xr

import salmonsim
from salmonsim import contracts, plugins

HERE = Path(__file__).parent
plugins.load_file(HERE / "plugin.py")


def show(results):
    rows = results.summary.query("quantity == 'production'")
    for row in rows.itertuples():
        print(row.estimator, row.stock, f"{row.true_mean:.0f} {row.estimate_mean:.0f}")


scenario = salmonsim.load(HERE / "scenario.yaml", {"cfm_rate": "25%"})
assert isinstance(scenario, salmonsim.Scenario)
print(scenario.marking.alternative, list(scenario.hatcheries), list(scenario.fisheries))
print(scenario.natural_stocks["Watershed 2"].surrogate, scenario.river["Mainstem"].km)
show(salmonsim.run(scenario.vary({"alternative": "AS1"}), expected=True))
show(salmonsim.run(HERE / "workbook.xlsx", expected=True))

done = []
options = {"replicates": 5, "years": 2, "seed": 3, "alternative": "NS1", "workers": 1}
results = salmonsim.run(scenario, estimators=["moments", "joint"], progress=done.append, **options)
assert isinstance(results, salmonsim.Results)
assert done[-1] == 1
print(results.dataset.truth.dims, results.scenario.replicates, type(results.warnings).__name__)
salmonsim.save(results, "saved")
salmonsim.save(results=results, folder="saved", overwrite=True)
with xr.open_dataset(HERE / "results.nc") as stored:
    again = salmonsim.load(json.loads(stored.attrs["scenario"]))
    print(again.name, stored.attrs["format"], float(stored.truth.sel(stock="All").mean()))

life = salmonsim.trace(scenario, "Hatchery 1", release=None, group="cfm", brood_year=None)
assert isinstance(life, salmonsim.Trace)
assert len(life.steps)
assert len(life.fates)
print(life.name, round(life.catch), round(life.escapement))
assert salmonsim.trace("lesson-order", seed=1, equilibrium=True).escapement > 0

lengths = {"2-5": {"mean": "80 cm", "sd": "10 cm"}}
plugged = {
    "extend": str(HERE / "scenario.yaml"),
    "life_cycle": ["survival", "seals", "ocean_fishing", "maturation"],
    "life_histories": {"early": {"length": lengths}, "late": {"length": lengths}},
    "natural_stocks": {"Watershed 1": {"recruitment": "ceiling"}},
    "fisheries": {
        "Ocean fishery": {"gear": {"type": "slot", "shaker_mortality": "tired"}},
        "Terminal fishery": {
            "rate": {"type": "even", "most": "50%"},
            "sampling": {"type": "coin", "rate": "50%", "total": "rough"},
        },
    },
}
plugged = salmonsim.load(plugged)
show(salmonsim.run(plugged, expected=True, estimators=["tags"]))
salmonsim.run(plugged, replicates=3, estimators=["tags"])
contracts.check(plugged.life_cycle[1])
contracts.check(plugged.fisheries["Terminal fishery"].sampling)

try:
    salmonsim.load(HERE / "scenario.yaml", {"surrogates": "5000000"})
except salmonsim.InputError as error:
    place, message = error.problems[0].place, error.problems[0].message
    print(
        isinstance(error, ValueError), place.rpartition("scenario.yaml")[2], "more than" in message
    )
