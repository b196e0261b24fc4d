import pytest

import salmonsim
from salmonsim.core.rates import RateContext
from salmonsim.estimators.moments import Moments
from salmonsim.field_data.rmis.brood_scenario import brood_scenario
from salmonsim.field_data.rmis.broods import Reconstruction
from salmonsim.field_data.rmis.codes import AT_SEA, ESCAPED, Fate
from salmonsim.field_data.rmis.coverage import Coverage
from tests.field_data.rmis.rmis_files import STRAY, TROLL, expand, expected_brood, read

PARTS = {"ocean_catch": AT_SEA, "mainstem_catch": [Fate.RIVER_CATCH], "escapement": ESCAPED}


def rebuild(expansion):
    return Reconstruction.of(Coverage(expansion), range(2, 6), Moments().survival_to)


def scenario_of(expansion, folder):
    text = brood_scenario(rebuild(expansion), expansion)
    (folder / "broods.yaml").write_text(text, encoding="utf-8")
    return salmonsim.load(folder / "broods.yaml")


def assert_simulation_returns_the_recoveries(expansion, folder):
    """A year of constant releases holds every age once, so it should equal the mean brood."""
    summary = salmonsim.run(scenario_of(expansion, folder), expected=True).summary
    truth = summary.set_index(["stock", "quantity"]).true_mean
    stocks = rebuild(expansion).stocks
    assert stocks
    for stock in stocks:
        for quantity, fates in PARTS.items():
            found = stock.recoveries.represented_fish[stock.recoveries.fate.isin(fates)].sum()
            mean = found / len(stock.brood_years)
            assert truth[stock.name, quantity] == pytest.approx(mean, rel=1e-4)


def test_known_rates_come_back(tmp_path):
    table = rebuild(expand(tmp_path, expected_brood())).table()
    assert table.survival.tolist() == pytest.approx([0.02, 0.5, 0.8, 0.8])
    assert table.ocean_harvest.tolist() == pytest.approx([0.05, 0.4, 0.5, 0.3])
    assert table.maturation.tolist() == pytest.approx([0.1, 0.4, 0.8, 1])
    assert table.river_harvest.tolist() == pytest.approx([0.2] * 4)


def test_unrecovered_groups_count_but_stealth_and_untagged_ones_do_not(tmp_path):
    releases = [
        {},
        {"tag_code_or_release_id": "060102"},
        {"tag_code_or_release_id": "060103", "cwt_1st_mark": "0000"},
        {"tag_code_or_release_id": "!0601", "cwt_1st_mark": "", "cwt_1st_mark_count": ""},
    ]
    rows = [*expected_brood(), {"tag_code": "060103"}, {"fishery": 73}]
    [brood] = rebuild(expand(tmp_path, rows, releases)).complete
    assert brood.initial_survival == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        (expected_brood()[:-5], "the files do not cover run year 2015"),
        (expected_brood() + [{"estimated_number": ""}] * 3, "3 of its 23 adult recoveries have no"),
        ([row | TROLL for row in expected_brood()], "none of its fish was found in an escapement"),
        (expected_brood(survival=1.1), "more fish than were released"),
    ],
)
def test_a_brood_that_cannot_be_rebuilt_is_named(tmp_path, rows, why):
    rebuilt = rebuild(expand(tmp_path, rows))
    assert not rebuilt.complete
    assert why in rebuilt.left_out[0][1]


def test_the_scenario_gives_back_the_fish_that_were_recovered(tmp_path):
    releases = [{}, {"tag_code_or_release_id": "060102", "run": "1"}]
    # The spring run has no five-year-olds, and strays to many creeks of one long name.
    spring = expected_brood("060102", survival=0.005)[:-10]
    for creek in range(9):
        where = {"recovery_location_code": f"6F{creek}", "recovery_location_name": "A " * 30}
        spring.append(where | {"tag_code": "060102"})
    rows = [*expected_brood(), *spring, {"run_year": 2016}]
    assert_simulation_returns_the_recoveries(expand(tmp_path, rows, releases), tmp_path)


def test_the_scenario_has_the_straying_and_intake_and_can_be_extended(tmp_path):
    scenario = scenario_of(expand(tmp_path, expected_brood()), tmp_path)
    [(name, hatchery)] = scenario.hatcheries.items()
    assert hatchery.watershed == "ALDER CREEK"
    assert hatchery.returns_to == pytest.approx({"ALDER CREEK": 0.9, "BIRCH CREEK": 0.1})
    assert hatchery.intake.hatchery.lookup(RateContext(3, 0, name)).mean() == pytest.approx(
        2 / 3, abs=1e-6
    )
    mine = {
        "extend": str(tmp_path / "broods.yaml"),
        "hatcheries": {name: {"release": {"surrogate": 20_000}}},
        "natural_stocks": {"BIRCH CREEK": {"recruits": 50_000, "surrogate": name}},
    }
    summary = salmonsim.run(salmonsim.load(mine), expected=True).summary
    production = summary[summary.quantity == "production"].set_index("stock").true_mean
    assert production["BIRCH CREEK"] == pytest.approx(production[name] / 2)


@pytest.mark.parametrize("rates", [(0.01, 0.02, 0.03), (0.01, 0.01, 0.1), (0.01, 0.1, 0.1)])
def test_varying_survival_keeps_its_mean(tmp_path, rates):
    releases = [{"tag_code_or_release_id": f"A{n}", "brood_year": 2010 + n} for n in range(3)]
    rows = [row for n in range(3) for row in expected_brood(f"A{n}", 2010 + n, rates[n])]
    [history] = scenario_of(expand(tmp_path, rows, releases), tmp_path).life_histories.values()
    survival = history.survival.lookup(RateContext(2, 0, ""))
    assert survival.mean() == pytest.approx(sum(rates) / 3, rel=1e-5)
    assert min(rates) <= survival.minimum < survival.maximum <= max(rates)


@pytest.mark.parametrize("name", ["Ocean", "$rate", "a: {b} #c", "null", "x" * 300])
def test_any_name_makes_a_valid_scenario(tmp_path, name):
    rows = [
        *expected_brood(),
        STRAY | {"recovery_location_code": "6F", "recovery_location_name": name},
    ]
    release = {"hatchery_location_name": name, "run": "", "species": ""}
    assert len(scenario_of(expand(tmp_path, rows, [release]), tmp_path).network.watersheds) == 3


@pytest.mark.parametrize("folder", ["nimbus-2012", "winter-run"])
def test_real_broods_feed_a_simulation(shared, tmp_path, folder):
    recoveries, releases = sorted((shared / "data" / "rmis" / folder).iterdir())
    assert_simulation_returns_the_recoveries(read(releases, recoveries), tmp_path)
