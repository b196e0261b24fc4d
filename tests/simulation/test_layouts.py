"""Who meets which fishery, by place and date."""

import pytest

import salmonsim
from salmonsim.core.draws import Streams
from tests.rivers import CENSUS, count, fished, recorded, river, wild_share


def test_the_central_valley_is_joined_as_it_really_is():
    network = salmonsim.load("central-valley").network
    assert len(network.watersheds) == 14
    assert network.route("Yuba River").names[-3:] == [
        "Sacramento to Feather",
        "Feather to Yuba",
        "Yuba River",
    ]
    up_from_the_delta = {
        **{"American River": 99, "Yuba River": 131 + 44, "Butte Creek": 223, "Deer Creek": 350},
        **{"Mill Creek": 367, "Battle Creek": 432, "Clear Creek": 461, "Mokelumne River": 33},
        **{"Stanislaus River": 115, "Tuolumne River": 130, "Merced River": 187},
    }
    assert {name: network.distance(name) - 75 for name in up_from_the_delta} == up_from_the_delta


def test_fish_bound_upstream_pass_a_watersheds_own_fishery():
    scenario = fished(
        {"at": "Home", "rate": 0.5},
        river={"Home": {"km": 10}, "Away": {"flows_to": "Home"}},
        natural_stocks={"Home": {"returns_to": {"Home": 0.2, "Away": 0.8}}},
    )
    assert wild_share(scenario, "landed") == pytest.approx(0.1)


def test_a_fishery_catches_only_the_fish_in_its_ocean_area():
    scenario = fished(
        {"at": "North", "rate": 0.5},
        ocean_areas=["North", "South"],
        life_histories={"fall": {"ocean_areas": {"North": 0.3, "South": 0.7}}},
    )
    assert wild_share(scenario, "landed") == pytest.approx(0.15)


def test_fisheries_open_together_add_their_hazards():
    from math import log

    scenario = fished({"rate": 0.2}, {"rate": 0.5})
    assert wild_share(scenario, "landed") == pytest.approx(1 - 0.8 * 0.5)
    assert wild_share(scenario, "landed", "A") == pytest.approx(0.6 * log(0.8) / log(0.4))


def test_the_earlier_season_takes_its_fish_first():
    scenario = fished({"rate": 0.2, "season": "Jul 1 - Jul 31"}, {"rate": 0.5, "season": "May 1"})
    assert wild_share(scenario, "landed", "A") == pytest.approx(0.5 * 0.2)


def test_fish_that_leave_in_mid_season_have_part_of_the_hazard():
    scenario = fished({"rate": 0.6, "season": "Aug 22 - Sep 30"})
    assert wild_share(scenario, "landed") == pytest.approx(1 - 0.4 ** (10 / 40))


def test_a_season_may_run_over_new_year():
    scenario = fished({"rate": 0.6, "season": "Dec 22 - Jan 30"})
    assert wild_share(scenario, "landed") == pytest.approx(1 - 0.4 ** (30 / 40))


def test_exposure_in_the_river_goes_by_the_length_swum_while_it_is_open():
    closing = fished({"at": "Main", "rate": 0.6, "season": "Aug 1 - Sep 1"})
    assert wild_share(closing, "landed") == pytest.approx(1 - 0.4 ** (25 / 100))
    fork = {"Upper": {"flows_to": "Main", "km": 300}, "Away": {"flows_to": "Upper"}}
    turning_off = fished({"at": ["Main", "Upper"], "rate": 0.6}, river=fork)
    assert wild_share(turning_off, "landed") == pytest.approx(1 - 0.4 ** (100 / 400))


@pytest.mark.parametrize(("season", "weeks"), [("Sep 1 - Sep 14", 2), ("Sep 22 - Dec 1", 1)])
def test_moving_a_season_changes_which_weeks_of_the_run_are_caught(season, weeks):
    scenario = fished(
        {"at": "Main", "rate": 0.6, "season": season},
        life_histories={"fall": {"run": "Sep 1 - Sep 28"}},
    )
    assert wild_share(scenario, "landed") == pytest.approx(0.6 * weeks / 4)


def test_a_reach_may_have_natural_deaths():
    scenario = fished({"at": "Main", "rate": 0.5}, river={"Main": {"mortality": 0.1}})
    assert wild_share(scenario, "died_in_river") == pytest.approx(0.05)


def test_rates_may_differ_by_stock_and_year():
    rate = {"by_year": {1: 0.1, 2: {"by_stock": {"Home": 0.3, "others": 0.6}}}}
    ledgers = recorded(fished({"rate": rate}, years=2))
    landed = [count(year, "landed", stock=s)[0] for year in ledgers for s in ("Home", "Hatchery")]
    assert landed == pytest.approx([1e5, 1e5, 3e5, 6e5])


def test_hatcheries_on_one_watershed_divide_its_fish():
    second = {"watershed": "Home", "life_history": "fall", "release": {"total": 0}}
    scenario = river(
        hatcheries={
            "Hatchery": {"intake": {"natural": 0.2}},
            "Second": {**second, "intake": {"natural": 0.3}},
        }
    )
    assert wild_share(scenario, "hatchery", "Second") == pytest.approx(0.3)
    assert wild_share(scenario, "spawned") == pytest.approx(0.5)


def test_fish_turned_away_by_a_cap_spawn_and_raise_the_hatchery_share():
    intake = {"hatchery": 0.9, "cap": 600_000}
    scenario = river(hatcheries={"Hatchery": {"intake": intake, "sampling": CENSUS}})
    assert (count(recorded(scenario, Streams(size=50))[0], "hatchery") == 600_000).all()
    home = salmonsim.run(scenario, expected=True).dataset.sel(watershed="Home")
    assert home.true_hatchery_share.item() == pytest.approx(0.4 / 1.4)
    assert home.estimated_hatchery_share.item() == pytest.approx(0.4 / 1.4)


def test_each_release_has_its_own_numbers_survival_straying_and_marking():
    trucked = {"initial_survival": 0.5, "returns_to": "Away", "cfm_rate": 0.1}
    releases = {
        "On site": {"total": 1000, "surrogate": 200},
        "Trucked": {"total": {"by_year": {-2: 4000, -1: 8000}}, **trucked},
    }
    scenario = river(years=2, hatcheries={"Hatchery": {"release": None, "releases": releases}})
    first, second = recorded(scenario)
    assert count(first, "spawned", place="Home", group="cfm") == pytest.approx(200)
    assert count(first, "spawned", place="Away", group="cfm") == pytest.approx(200)
    assert count(second, "spawned", place="Away") == pytest.approx(4000)


@pytest.mark.parametrize(
    ("alternative", "clipped", "tagged"),
    [("NS1", 1e6, 325e3), ("NS2", 325e3, 325e3), ("S1", 9e5, 4e5), ("S2", 3e5, 4e5)],
)
def test_each_alternative_clips_and_tags_its_groups(alternative, clipped, tagged):
    [ledger] = recorded(river(marking={"alternative": alternative}))
    assert count(ledger, "spawned", clipped=True) == clipped
    assert count(ledger, "spawned", tagged=True) == tagged


def test_stocks_from_elsewhere_are_caught_at_sea_and_never_come_in():
    other = {"Klamath": {"recruits": 1000, "life_history": "fall", "clipped": 0.25}}
    [ledger] = recorded(fished({"rate": 0.4}, other_stocks=other))
    assert count(ledger, "landed", stock="Klamath", clipped=True) == pytest.approx(100)
    assert count(ledger, "spawned", stock="Klamath") == 0
