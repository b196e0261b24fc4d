"""Plug-in stages that send fish home, or that read the density."""

from pathlib import Path

import numpy as np
import pytest

import salmonsim
from salmonsim import InputError, plugins
from salmonsim.core.draws import Streams
from salmonsim.entities.life_cycle import Maturation
from tests.rivers import FOUR_AGES, count, fished, recorded, river, tally, wild, wild_share

CASES = Path(__file__).with_name("cases")
EARLY = ["survival", "early_run", "ocean_fishing", "maturation"]
TWO_AGES = {"fall": {"ages": "3-4", "survival": 1, "maturation": {3: 0.5, 4: 1}}}


@pytest.fixture(autouse=True)
def _plugins():
    plugins.load_file(CASES / "traps.py")
    plugins.load_file(CASES / "crowd.py")


def around(stage):
    return ["survival", stage, "ocean_fishing", "maturation"]


@pytest.mark.parametrize("cfm_rate", [0, 0.25, 1])
def test_a_tenth_matures_early_at_any_marking_rate(cfm_rate):
    changes = {"extend": str(CASES / "early-run.yaml"), "marking": {"cfm_rate": cfm_rate}}
    sums = tally(salmonsim.load(changes))
    assert (sums("landed"), sums("escapement")) == pytest.approx((9000, 1000))


def test_a_stage_may_send_home_one_mark_group_alone():
    class Tagged(plugins.Stage, type="tagged"):
        def act_on(self, cohort):
            if cohort.fish.group == "cfm":
                cohort.mature(0.1)
                cohort.mature(0.1)

    scenario = fished({"rate": 1}, life_cycle=around("tagged"), marking={"alternative": "AS1"})
    [ledger] = recorded(scenario)
    assert count(ledger, "spawned", group="cfm") == pytest.approx(200_000 * 0.19)
    assert count(ledger, "spawned", group="remainder") == pytest.approx(0, abs=1e-6)


def test_fish_that_stay_behind_an_early_run_are_as_mature_as_before():
    shaker = {"type": "by_maturity", "mature": 0.2, "immature": 0.9}
    fishery = {"rate": 0.5, "retention": "mark_selective", "gear": {"shaker_mortality": shaker}}
    assert wild_share(fished(fishery, life_cycle=EARLY), "shaker") == pytest.approx(0.9 * 0.5 * 0.2)


def test_fish_that_a_late_stage_sends_home_are_fished_and_spawn():
    late = {"type": "early_run", "date": "Nov 1"}
    scenario = wild(
        life_cycle=["survival", "ocean_fishing", "maturation", late],
        life_histories=TWO_AGES,
        fisheries={"Net": {"at": "Main", "rate": 0.4, "season": "Nov 1 - Nov 30"}},
    )
    sums = tally(scenario)
    assert (sums("landed"), sums("spawners")) == pytest.approx((200, 9800))
    assert salmonsim.run(scenario, expected=True).warnings == []


def test_an_early_run_fills_a_river_quota_before_the_main_run():
    early = {"type": "early_run", "date": "Aug 30"}
    quota = {"at": "Main", "rate": 0.5, "control": {"type": "quota", "fish": 100}}
    scenario = wild(life_cycle=around(early), fisheries={"Net": quota})
    # The 1,000 early fish have two days of the four-day reach to themselves.
    closing = 241 + 4 * np.log(0.9) / np.log(0.5)
    sums = tally(scenario)
    assert (sums("landed"), sums("days_open")) == pytest.approx((100, closing))


def test_two_stages_that_send_fish_home_on_one_day_draw_independently():
    class Half(plugins.Stage, type="half"):
        def act_on(self, cohort):
            cohort.mature(0.5)

    size = 4000
    scenario = wild(
        life_cycle=["survival", "ocean_fishing", "half", "maturation"],
        river={"Main": {"mortality": 0.5}},
    )
    deaths = count(recorded(scenario, Streams(size=size))[0], "died_in_river")
    assert deaths.var() == pytest.approx(2500, rel=4 * np.sqrt(2 / size))


def test_adult_equivalents_count_the_fish_that_a_stage_sends_home():
    after_fishing = ["survival", "ocean_fishing", "early_run", "maturation"]
    history = {"fall": {"ages": "3-4", "survival": {3: 1, 4: 0.5}, "maturation": {3: 0, 4: 1}}}
    troll = {"Troll": {"at": "Ocean", "rate": {3: 0.3}}}
    scenario = wild(life_cycle=after_fishing, life_histories=history, fisheries=troll)
    assert tally(scenario)("exploitation_rate") == pytest.approx(0.3)


def test_adult_equivalents_allow_for_a_stage_that_tells_mark_groups_apart():
    class Seals(plugins.Stage, type="seals"):
        def act_on(self, cohort):
            cohort.die(0.5 * cohort.fish.clipped)

    cycle = ["survival", "ocean_fishing", "seals", "maturation"]
    sums = tally(fished({"rate": 0.3}, life_cycle=cycle))
    assert sums("exploitation_rate", ["Hatchery"]) == pytest.approx(0.3)


def test_fish_that_a_maturation_of_ones_own_leaves_behind_are_immature():
    class Fifth(Maturation, type="fifth"):
        def act_on(self, cohort):
            cohort.mature(0.2 if cohort.age == 3 else 1.0)

    gear = {"shaker_mortality": {"type": "by_maturity", "mature": 0.2, "immature": 0.9}}
    autumn = {"at": "Ocean", "rate": 0.5, "season": "Oct 1", "retention": "mark_selective"}
    scenario = wild(
        life_cycle=["survival", "ocean_fishing", "fifth"],
        life_histories=TWO_AGES,
        fisheries={"Troll": autumn | {"gear": gear}},
    )
    assert tally(scenario)("shaker") == pytest.approx(8000 * 0.5 * 0.9)


def test_a_maturation_that_leaves_fish_at_their_last_age_is_named():
    class Slow(Maturation, type="slow"):
        def act_on(self, cohort):
            cohort.mature(0.5)

    with pytest.raises(InputError, match=r"'slow' .* left fish at sea at their last age, 3"):
        recorded(wild(life_cycle=["survival", "ocean_fishing", "slow"]))


def test_fish_that_come_unforeseen_after_spawning_are_refused_and_not_lost():
    class Hidden(plugins.Stage, type="hidden"):
        method: str = "mature"

        def act_on(self, cohort):
            getattr(cohort, self.method)(0.1)

    cycle = ["survival", "ocean_fishing", "maturation", {"type": "hidden", "date": "Dec 1"}]
    with pytest.raises(InputError, match="after its run had spawned"):
        recorded(wild(life_cycle=cycle, life_histories=TWO_AGES))


def test_a_stage_that_reads_the_density_unforeseen_is_refused():
    class Hidden(plugins.Stage, type="hidden"):
        attribute: str = "ocean_count"

        def act_on(self, cohort):
            cohort.die(0.5 * (getattr(cohort, self.attribute) > 10))

    with pytest.raises(InputError, match="in act_on itself"):
        recorded(wild(life_cycle=around("hidden")))


def test_the_fates_of_a_trace_add_up_with_an_early_run():
    troll = {"Troll": {"at": "Ocean", "rate": 0.3}, "Net": {"at": "Main", "rate": 0.2}}
    scenario = wild(life_cycle=EARLY, life_histories={"fall": FOUR_AGES}, fisheries=troll)
    fates = salmonsim.trace(scenario).fates
    assert list(fates.probability * 10_000) == pytest.approx(list(fates.fish))
    assert fates.probability.sum() == pytest.approx(1)


def test_a_trace_shows_all_the_deaths_of_a_stage_among_fish_that_shed_their_tags():
    class Seals(plugins.Stage, type="seals"):
        def act_on(self, cohort):
            cohort.die(0.1, "seals")

    scenario = river(life_cycle=around("seals"), marking={"tag_loss": 0.2})
    fates = salmonsim.trace(scenario, "Hatchery", group="cfm").fates.set_index("by")
    assert fates.fish["seals"] == pytest.approx(0.1 * 225_000)


@pytest.mark.parametrize("stage", ["brood_crowd", "ocean_crowd"])
@pytest.mark.parametrize("cfm_rate", ["0%", "25%", "50%"])
def test_crowding_is_the_same_at_any_marking_rate(stage, cfm_rate):
    changes = {"extend": str(CASES / "crowd.yaml"), "life_cycle": around(stage)}
    results = salmonsim.run(salmonsim.load(changes, {"f": cfm_rate}), expected=True)
    escapement = results.by_stock.query("stock == 'H' and quantity == 'escapement'")
    assert (escapement["mean"].item(), results.warnings) == (pytest.approx(50_000), [])


def test_a_stage_that_reads_one_mark_group_draws_a_warning_where_that_matters():
    def warnings(cfm_rate):
        scenario = salmonsim.load(CASES / "crowd.yaml", {"f": cfm_rate})
        return salmonsim.run(scenario, expected=True).warnings

    assert warnings("0%") == []
    assert "cohort.brood_count" in warnings("50%")[0]
    trolled = wild(life_cycle=around("crowd"), fisheries={"Troll": {"at": "Ocean", "rate": 0.1}})
    assert "adult equivalents" in salmonsim.run(trolled, expected=True).warnings[0]


def test_a_brood_is_all_of_a_hatcherys_releases_and_no_other_stock():
    releases = {"A": {"total": 30_000}, "B": {"total": 70_000}}
    hatchery = {"Hatchery": {"release": None, "releases": releases}}
    sums = tally(river(life_cycle=around("brood_crowd"), hatcheries=hatchery))
    assert sums("escapement", ["Hatchery"]) == pytest.approx(50_000)


def test_every_stock_meets_the_same_ocean_after_all_have_survived():
    other = {"Elsewhere": {"recruits": 1_000_000, "life_history": "fall"}}
    changes = {"other_stocks": other, "life_histories": {"fall": {"survival": 0.1}}}
    sums = tally(river(life_cycle=around("ocean_crowd"), **changes))
    for stock in ("Hatchery", "Home"):
        assert sums("escapement", [stock]) == pytest.approx(100_000 / 4)


def test_the_first_year_of_a_crowded_ocean_is_like_the_steady_state():
    """Compare with the same model, iterated by hand until nothing changes."""
    survival, maturation = np.array([0.05, 0.5, 0.8, 0.8]), np.array([0.1, 0.3, 0.7, 1])
    staying = np.zeros(4)
    for _ in range(200):
        at_sea = np.array([1e6, *staying[:-1]]) * survival
        at_sea *= 1e5 / (at_sea.sum() + 1e5)
        staying = at_sea * (1 - maturation)
    scenario = wild(
        life_cycle=around("ocean_crowd"),
        life_histories={"fall": FOUR_AGES},
        natural_stocks={"Home": {"recruits": 1_000_000}},
    )
    assert tally(scenario)("escapement") == pytest.approx(at_sea @ maturation, rel=1e-6)


def test_adult_equivalents_allow_for_the_crowding_that_follows_a_fishery():
    history = {"fall": {"ages": "3-4", "survival": 1, "maturation": {3: 0, 4: 1}}}
    scenario = wild(
        life_cycle=["survival", "ocean_fishing", "brood_crowd", "maturation"],
        life_histories=history,
        natural_stocks={"Home": {"recruits": 200_000}},
        fisheries={"Troll": {"at": "Ocean", "rate": {3: 0.5}}},
    )
    # A fish that was spared would have run the same risks as those that were.
    assert tally(scenario)("exploitation_rate") == pytest.approx(0.5)


def test_a_plan_allows_for_crowding():
    floor = {"quantity": "spawners", "at_least": 40_000}
    scenario = wild(
        life_cycle=around("ocean_crowd"),
        natural_stocks={"Home": {"recruits": 100_000}},
        fisheries={"Net": {"at": "Main", "rate": 0.9}},
        harvest_plans={"Plan": {"fisheries": ["Net"], "limits": [floor]}},
    )
    sums = tally(scenario)
    assert (sums("spawners"), sums("landed")) == pytest.approx((40_000, 10_000))
