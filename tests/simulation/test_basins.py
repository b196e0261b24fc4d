"""Each key of a real basin against its closed form."""

import numpy as np
import pytest
from scipy.stats import norm

import salmonsim
from salmonsim import plugins
from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.runs.simulate import simulate
from tests.rivers import CENSUS, FOUR_AGES, count, fished, recorded, refusal, river, tally, wild

SPRING = {"ages": "3-3", "survival": 1, "maturation": 1, "run_type": "spring"}
SPRING |= {"run": "Apr 1 - Apr 28", "spawning": "Sep 15"}
TWO_RUNS = {
    "life_histories": {"spring": SPRING},
    "natural_stocks": {
        "Springers": {"watershed": "Home", "life_history": "spring", "recruits": 70}
    },
}


def hatchery(**release):
    return {"watershed": "Home", "life_history": "fall", "release": {"total": 1000, **release}}


def test_fish_spawn_and_enter_hatcheries_only_with_their_own_run_type():
    fall = {**hatchery(), "intake": {"hatchery": 0.5, "natural": 0.1}}
    of = tally(wild(**TWO_RUNS, hatcheries={"H": fall}))
    assert [of("spawners", ["Home"]), of("spawners", ["Springers"])] == pytest.approx([9500, 70])


def test_the_estimators_return_the_truth_for_two_run_types_in_one_creek():
    spring = {**FOUR_AGES, **{key: SPRING[key] for key in ("run_type", "run", "spawning")}}
    second = {**hatchery(total=400_000, surrogate=50_000), "life_history": "spring"}
    stock = {"watershed": "Home", "recruits": 300_000, "surrogate": "Second"}
    scenario = fished(
        *({"rate": {"3-4": 0.4}}, {"at": "Main", "rate": 0.1}, {"at": "Home", "rate": 0.2}),
        river={"Home": {"weir": {"removes": "all", "efficiency": 0.1}}},
        life_histories={"fall": FOUR_AGES, "spring": spring},
        hatcheries={"Second": {**second, "intake": {"hatchery": 0.6, "natural": 0.1}}},
        natural_stocks={"Springers": stock},
    )
    data = salmonsim.run(scenario, expected=True, estimators=["moments", "joint"]).dataset
    parts = data.sel(quantity=["production", "ocean_catch", "terminal_catch", "escapement"])
    assert (parts.truth.sel(stock="Springers") > 0).all()
    for estimate in parts.estimate:
        np.testing.assert_allclose(estimate, parts.truth, rtol=1e-4)


@pytest.mark.parametrize(
    "timing",
    [{"run": "Dec 4 - Jan 28"}, {"run": "Nov 6 - Dec 31", "spawning": "Feb 1"}],
)
def test_a_run_over_new_year_belongs_to_the_year_in_which_it_spawns(timing):
    fishery = {"at": "Main", "rate": 0.5, "season": "Dec 4 - Dec 31"}
    scenario = wild(
        years=2,
        life_histories={"fall": {**timing, "survival": {"by_year": {1: 0.5, 2: 0.1}}}},
        natural_stocks={"Home": {"recruits": {"by_year": {-2: 1600, -1: 16_000}}}},
        fisheries={"A": fishery},
    )
    first, second = recorded(scenario)
    assert [count(first, "spawned"), count(second, "spawned")] == pytest.approx([600, 1200])
    assert second.landed_by_month["A"][11] == pytest.approx(400)


@pytest.mark.parametrize(
    ("season", "exposure"), [("Jun 1 - Jul 31", 1), ("Sep 5 - Sep 24", 0.5), ("Oct 1 - Oct 9", 0)]
)
def test_holding_fish_meet_their_watersheds_fishery_by_the_days_that_it_is_open(season, exposure):
    fishery = {"at": "Home", "rate": 0.36, "season": season}
    history = {"fall": {**SPRING, "holding_mortality": 0.25}}
    of = tally(wild(life_histories=history, fisheries={"A": fishery}))
    assert of("spawners") == pytest.approx(10_000 * 0.64**exposure * 0.75)


def test_a_season_may_be_split_and_may_change_by_year():
    seasons = {"by_year": {1: ["Aug 1 - Aug 10", "Sep 1 - Sep 10"], 2: "May 1 - May 5", 3: []}}
    ledgers = recorded(
        wild(years=3, fisheries={"A": {"at": "Ocean", "rate": 0.36, "season": seasons}})
    )
    assert [count(year, "landed")[0] for year in ledgers] == pytest.approx([2000, 3600, 0])
    assert [year.days_open["A"][0] for year in ledgers] == [20, 5, 0]


def test_a_size_limit_may_change_by_year_and_fish_grow_past_it():
    gear = {"size_limit": {"by_year": {1: "70 cm", 2: "10 cm"}}}
    fishery = {"at": "Ocean", "rate": 0.5, "season": "Jul 2 - Jul 2", "gear": gear}
    length = {3: {"mean": "60 cm", "sd": "5 cm", "grows_to": "90 cm"}}
    ledgers = recorded(
        wild(years=2, fisheries={"A": fishery}, life_histories={"fall": {"length": length}})
    )
    landed = [count(year, "landed")[0] for year in ledgers]
    assert landed == pytest.approx([5000 * norm.cdf(1), 5000])


def test_ocean_areas_may_differ_by_age():
    areas = {3: "North", 4: {"North": 0.25, "South": 0.75}}
    history = {"ages": "3-4", "maturation": {3: 0}, "ocean_areas": areas}
    fisheries = {"A": {"at": "South", "rate": 0.4}}
    scenario = wild(
        ocean_areas=["North", "South"], life_histories={"fall": history}, fisheries=fisheries
    )
    assert tally(scenario)("landed") == pytest.approx(3000)


def test_straying_may_change_by_year_or_vary():
    homes = {"by_year": {1: "Home", 2: {"Home": 0.7, "Away": 0.3}}}
    ledgers = recorded(river(years=2, natural_stocks={"Home": {"returns_to": homes}}))
    assert [count(y, "spawned", place="Away")[0] for y in ledgers] == pytest.approx([0, 3e5])
    varied = river(natural_stocks={"Home": {"returns_to": "Away", "straying": [0, 0.3, 0.6]}})
    away = count(recorded(varied, Streams(size=4000))[0], "spawned", place="Away") / 1e6
    spread = 0.3 / np.sqrt(6)
    assert [away.mean(), away.std()] == pytest.approx([0.3, spread], abs=4 * spread / np.sqrt(4000))


def test_a_fishery_may_take_passing_fish():
    scenario = wild(
        river={"Main": {"spawning_survey": CENSUS}},
        fisheries={"A": {"at": "Main", "rate": 0.4, "takes_passing": True}},
    )
    assert tally(scenario)("landed") == pytest.approx(4000)


@pytest.mark.parametrize("place", ["Main", "Home"])
@pytest.mark.parametrize(("removes", "wild_left"), [("clipped", 1), ("all", 0.4)])
def test_a_weir_sorts_by_clips_and_its_fish_are_escapement(place, removes, wild_left):
    weir = {"weir": {"removes": removes, "efficiency": 0.6}}
    of = tally(wild(marking={"cfm_rate": 0.25}, hatcheries={"H": hatchery()}, river={place: weir}))
    assert of("natural_origin_spawners") == pytest.approx(10_000 * wild_left)
    assert of("hatchery_origin_spawners") == pytest.approx(250 * 0.4 + 750 * wild_left)
    assert of("escapement") == pytest.approx(11_000)


DAMMED = {
    "Main": {"juvenile_mortality": 0.5},
    "Dam": {"flows_to": "Main", "juvenile_mortality": 0.2},
    "Home": {"flows_to": "Dam", "juvenile_mortality": 0.1},
}


@pytest.mark.parametrize(
    ("site", "share"), [(None, 0.36), ("Dam", 0.4), ("Main", 0.5), ("Ocean", 1)]
)
def test_juveniles_meet_each_place_below_where_they_start(site, share):
    of = tally(wild(river=DAMMED, hatcheries={"H": hatchery(at=site)}))
    assert [of("escapement", ["H"]), of("escapement", ["Home"])] == pytest.approx(
        [1000 * share, 3600]
    )


def test_juvenile_mortality_is_that_of_the_year_after_the_brood_year():
    dry = {"Main": {"juvenile_mortality": {"by_year": {-5: 0, 2: 0.9, 3: 0}}}}
    spawners = [count(year, "spawned")[0] for year in recorded(wild(river=dry, years=5))]
    assert spawners == pytest.approx([10_000, 10_000, 10_000, 1000, 10_000])


def test_a_trace_shows_each_loss_on_the_way_down():
    weir = {"Home": {**DAMMED["Home"], "weir": {"removes": "all", "efficiency": 0.5}}}
    life = salmonsim.trace(wild(river=DAMMED | weir))
    down = life.steps[life.steps.event == "die on the way to sea"]
    assert list(down.place) == ["Home", "Dam", "Main"]
    assert list(down.fish) == pytest.approx([1000, 1800, 3600])
    assert list(life.fates.probability) == pytest.approx([0.1, 0.18, 0.36, 0.18, 0.18])
    assert life.escapement == pytest.approx(3600)
    assert "weir" in life.report()


@pytest.mark.parametrize("control", ["rate", {"type": "quota", "fish": 9000}])
def test_a_gear_sees_the_date_and_the_place(control):
    class Picky(plugins.Gear, type="picky"):
        def selected(self, fish):
            return float(fish.month == 6 and fish.date != "Jun 30" and fish.place == "North")

    fishery = {"at": "Ocean", "rate": 0.6, "gear": "picky", "control": control}
    of = tally(wild(ocean_areas=["North", "South"], fisheries={"A": fishery}))
    assert of("landed") == pytest.approx(5000 * (1 - 0.4 ** (29 / 123)))


def test_weeks_that_swim_as_one_fare_as_they_do_apart():
    scenario = salmonsim.load("coho-basin", {"gillnet_season": "Sep 20 - Sep 26", "years": 1})
    together = recorded(scenario)[0].fates
    [apart] = [y for y in simulate(scenario, EXPECTED, lambda event: None) if y.recorded]
    assert together.keys() == apart.fates.keys()
    for entry, fish in together.items():
        assert fish == pytest.approx(apart.fates[entry], rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"natural_stocks": {"Twin": {"watershed": "Home", "recruits": 5}}},
            "natural_stocks > Twin: 'Home' is already the fall stock of Home",
        ),
        (
            {"life_histories": {"fall": {"run": "Sep 1 - Sep 9", "spawning": "Sep 3"}}},
            "spawning: Sep 3 is before any fish can arrive; the first come on Sep 5",
        ),
        ({"life_histories": {"fall": {"spawning": "Mar 3"}}}, "before any fish can arrive"),
        (
            {"fisheries": {"A": {"at": "Main", "rate": 1, "season": ["Jan 5", "Dec 1 - Jan 9"]}}},
            "season: the periods Jan 5 - Jan 5 and Dec 1 - Jan 9 overlap",
        ),
        ({"hatcheries": {"H": hatchery(at="Mian")}}, "release > at: unknown place 'Mian'"),
        ({"natural_stocks": {"Home": {"straying": 0.1}}}, "straying: needs returns_to"),
        (
            {"natural_stocks": {"Home": {"returns_to": {"by_year": {1: "Hom"}}}}},
            "unknown watershed",
        ),
    ],
)
def test_a_mistake_in_a_basin_is_named_at_its_key(changes, words):
    assert words in refusal(wild, **changes)


@pytest.mark.parametrize(
    ("run", "season", "days"),
    [("Dec 1 - Jan 25", "Dec 1 - Dec 31", 7), ("Sep 1 - Oct 26", "Aug 29 - Feb 28", 10)],
)
def test_days_open_count_from_the_opening_that_the_fish_meet(run, season, days):
    quota = {
        "at": "Home",
        "rate": 0.8,
        "season": season,
        "control": {"type": "quota", "fish": 1500},
    }
    changes = {"life_histories": {"fall": {"run": run}}, "river": {"Home": {"flows_to": "Ocean"}}}
    assert tally(wild(**changes, fisheries={"A": quota}))("days_open") == pytest.approx(days)
