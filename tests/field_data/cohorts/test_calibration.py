from collections import Counter

import pytest

import salmonsim
from salmonsim.core.draws import EXPECTED
from salmonsim.core.rates import RateContext
from salmonsim.files.yaml_text import write_yaml
from salmonsim.runs.simulate import simulate
from tests.field_data.cohorts.tag_files import found, rebuilt, release, whole_brood

YEARS = range(2010, 2014)
SURVEY = {"rate": "20%"}
BASE = {
    "format": 1,
    "parameters": {"sampled": "20%"},
    "marking": {"cfm_rate": "25%"},
    "river": {
        "Mainstem": {"flows_to": "Ocean", "km": 50},
        "Alder Creek": {"flows_to": "Mainstem", "spawning_survey": SURVEY},
        "Birch Creek": {"flows_to": "Mainstem"},
    },
    "life_histories": {
        "old": {"survival": {2: "3%", "3-5": "50%"}, "maturation": {"2-4": "30%", 5: "100%"}}
    },
    "hatcheries": {
        "Alder": {
            "watershed": "Alder Creek",
            "life_history": "old",
            "release": {"total": 5_000_000, "surrogate": 100_000, "stealth": 100_000},
        }
    },
    "natural_stocks": {"Birch Creek": {"recruits": 100_000, "surrogate": "Alder"}},
    "fisheries": {
        "Ocean fishery": {
            **{"at": "Ocean", "season": "Jun 1 - Nov 30", "rate": {"3-5": "90%"}},
            **{"gear": {"selectivity": "50%"}, "sampling": {"rate": "$sampled"}},
        },
        "Net": {"at": "Mainstem", "rate": "50%", "gear": "gillnet"},
    },
    "objectives": {"Fed": {"fisheries": ["Net"], "quantity": "landed", "at_least": 100}},
}
BIRCH = {"recovery_location_code": "6FXXBIR", "recovery_location_name": "BIRCH CREEK"}


def calibrated(folder, releases, recoveries, **options):
    (folder / "base.yaml").write_text(write_yaml(BASE), encoding="utf-8")
    result = rebuilt(folder, releases, recoveries, calibrate=folder / "base.yaml", **options)
    assert not [warning for warning in result.warnings if "Mend" in warning]
    (folder / "calibrated.yaml").write_text(result.calibrated, encoding="utf-8")
    return salmonsim.load(folder / "calibrated.yaml")


def yearly_fates(scenario, stock):
    """Give a stock's expected fish in a year, by fate and age."""
    fates = Counter()
    for ledger in simulate(scenario, EXPECTED):
        for (fish, fate, *_), count in ledger.fates.items():
            if ledger.recorded and fish.stock == stock:
                fates[str(fate), ledger.year - fish.brood_year] += float(count[0])
    return fates


@pytest.mark.parametrize(("run", "stock"), [(3, "Alder"), (1, "ALDER HATCHERY (spring)")])
def test_the_scenario_gives_back_the_catches_and_returns_of_the_tags(tmp_path, run, stock):
    rows = [r for y in YEARS for r in whole_brood(y) if r["fishery"] != 10 or r["run_year"] < y + 5]
    scenario = calibrated(tmp_path, [release(year, run=run) for year in YEARS], rows)
    fates = yearly_fates(scenario, stock)
    assert fates["hatchery", 3] == pytest.approx(679 / 726 * 600, rel=0.02)
    for age, (landed, returned) in {2: (10, 60), 3: (400, 600), 4: (40, 63), 5: (0, 3)}.items():
        assert fates["landed", age] == pytest.approx(landed, rel=0.02)
        assert fates["drop_off", age] == pytest.approx(0.05 * landed, rel=0.02)
        assert fates["hatchery", age] + fates["spawned", age] == pytest.approx(returned, rel=0.02)


def two_sites():
    releases, rows = [], []
    for number, year in enumerate(YEARS, 1):
        code = f"07{year}"
        releases += [release(year), release(year, code, release_location_name="$NET PENS")]
        rows += whole_brood(year) + found(year, 3, 46, 100, rows=20)
        rows += found(year, 3, 54, 800 * number, rows=20, tag_code=code, **BIRCH)
        rows += found(year, 3, 50, 200 * number, rows=20, tag_code=code)
    return releases, rows


def test_each_release_site_has_its_own_survival_spread_and_straying(tmp_path):
    scenario = calibrated(tmp_path, *two_sites())
    sites = {
        component.release: component
        for component in scenario.components
        if component.stock == "Alder"
    }
    assert sites["ALDER HATCHERY"].returns_to == {"Alder Creek": 1}
    assert sites["NET PENS"].returns_to == pytest.approx({"Alder Creek": 0.2, "Birch Creek": 0.8})
    survival = sites["NET PENS"].initial_survival.lookup(RateContext(2, 1, "Alder"))
    assert survival.mean() == pytest.approx(2500 / 0.8 / 100_000, rel=0.01)
    assert survival.minimum < 1000 / 0.8 / 100_000 < 4000 / 0.8 / 100_000 < survival.maximum


def test_straying_that_differs_between_broods_gets_a_spread(tmp_path):
    rows = []
    for year, strays in zip(YEARS, (100, 200, 400, 500), strict=True):
        rows += whole_brood(year) + found(year, 3, 54, strays, rows=50, **BIRCH)
    scenario = calibrated(tmp_path, [release(year) for year in YEARS], rows)
    straying = (
        scenario.hatcheries["Alder"]
        .releases["ALDER HATCHERY"]
        .straying.lookup(RateContext(3, 1, "Alder"))
    )
    assert straying.mean() == pytest.approx(1200 / (1200 + 4 * 726), rel=0.01)
    assert straying.minimum < 100 / 826 < 500 / 1226 < straying.maximum


def test_the_scenario_keeps_its_design_and_its_natural_stocks_size(tmp_path):
    scenario = calibrated(tmp_path, *two_sites())
    assert set(scenario.fisheries) == {"Ocean fishery", "River fishery"}
    assert list(scenario.objectives["Fed"].fisheries) == ["River fishery"]
    assert scenario.vary({"sampled": "5%"}).fisheries["Ocean fishery"].sampling.rate == 0.05
    assert scenario.vary({"alternative": "AS2"}).selective

    def unfished(name, fisheries):
        closed = salmonsim.load(
            {
                "extend": str(tmp_path / name),
                "fisheries": dict.fromkeys(fisheries),
                "objectives": None,
            }
        )
        fates = yearly_fates(closed, "Birch Creek")
        return sum(fates["spawned", age] for age in range(2, 6))

    before = unfished("base.yaml", BASE["fisheries"])
    assert unfished("calibrated.yaml", scenario.fisheries) == pytest.approx(before, rel=0.01)


def test_a_calibrated_scenario_can_be_calibrated_again(tmp_path):
    first = calibrated(tmp_path, *two_sites())
    releases, rows = two_sites()
    again = rebuilt(tmp_path, releases[::2], rows, calibrate=tmp_path / "calibrated.yaml")
    (tmp_path / "again.yaml").write_text(again.calibrated, encoding="utf-8")
    second = salmonsim.load(tmp_path / "again.yaml")
    assert len(first.hatcheries["Alder"].releases) == 2
    assert list(second.hatcheries["Alder"].releases) == ["ALDER HATCHERY"]


def test_chance_in_the_samples_is_not_taken_for_good_and_bad_years(tmp_path):
    rows = [row for year in YEARS for row in whole_brood(year)] + found(2011, 3, 10, 10, rows=2)
    scenario = calibrated(tmp_path, [release(year) for year in YEARS], rows)
    harvest = scenario.fisheries["Ocean fishery"].rate.lookup(RateContext(3, 1, "Alder"))
    assert harvest.highest() == pytest.approx(harvest.mean())


def test_a_brood_with_a_large_hole_is_not_used(tmp_path):
    rows = [row for year in YEARS for row in whole_brood(year)]
    rows = [row for row in rows if (row["run_year"], row["fishery"]) != (2014, 50)]
    scenario = calibrated(tmp_path, [release(year) for year in YEARS], rows)
    harvest = scenario.fisheries["Ocean fishery"].rate.lookup(RateContext(3, 1, "Alder"))
    assert harvest.highest() < 0.45
