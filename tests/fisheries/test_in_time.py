"""Encounters accrue with time, and a quota goes to the fish that are there first."""

from pathlib import Path

import numpy as np
import pytest

import salmonsim
from salmonsim.core.draws import Streams
from tests.fisheries import small_steps
from tests.rivers import recorded, tally, wild

CASES = Path(__file__).with_name("cases")
SEEDS = [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 80))]


def case(name, **changes):
    return salmonsim.load({"extend": str(CASES / f"{name}.yaml"), **changes})


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engine_agrees_with_small_steps_and_its_draws_with_its_means(seed):
    layout = small_steps.generate(seed)
    scenario = salmonsim.load(small_steps.as_scenario(*layout))
    expected, drawn = tally(scenario), tally(scenario, Streams(seed, size=400))
    for (stock, fishery, quantity), fish in small_steps.deaths(*layout).items():
        mean, counts = (of(quantity, [stock], [fishery]) for of in (expected, drawn))
        assert mean == pytest.approx(fish, rel=0.01, abs=0.5), (stock, fishery, quantity)
        error = 4.5 * counts.std() / np.sqrt(400)
        if mean == 0 and (quota := layout[1][fishery]["quota"]):
            # A quota that is just filled before a stock comes is, by chance, sometimes not. The
            # mean shortfall of a normal count is at most 0.4 of its standard deviation.
            error += 0.4 * np.sqrt(quota)
        assert counts.mean() == pytest.approx(mean, abs=error + 0.005 * mean.item() + 0.5)
    for name, fishery in layout[1].items():
        assert (drawn("landed", (), [name]) <= (fishery["quota"] or np.inf)).all()


@pytest.mark.parametrize("rate", [0.21, 0.6, 0.9, 1])
@pytest.mark.parametrize("place", ["Ocean", "Lower", "A"])
def test_a_fifth_of_the_clipped_fish_landed_means_a_fifth_of_the_wild_released(rate, place):
    scenario = case("quota-selective-wild-deaths", fisheries={"F1": {"rate": rate, "at": place}})
    assert tally(scenario)("incidental_deaths", ["A"]) == pytest.approx(100)


def test_a_river_quota_goes_to_the_slow_fish_that_came_first():
    of = tally(case("quota-river-order"))
    assert [of("landed", ["H"]), of("landed", ["A"])] == pytest.approx([2000, 0])


def test_other_fisheries_go_on_alone_once_a_quota_is_filled():
    of = tally(case("quota-closes-late"))
    first, second = -np.log([0.05, 0.6])
    exposure = -np.log(1 - 0.4 * (first + second) / first) / (first + second)
    assert of("days_open", (), ["F1"]) == pytest.approx(123 * exposure)
    assert of("landed", (), ["F2"]) == pytest.approx(3753, abs=0.5)


def test_a_control_rule_allows_for_losses_in_the_river():
    assert tally(case("rule-ignores-river-mortality"))("spawners") == pytest.approx(6000)


def test_a_wild_basin_needs_no_hatchery():
    of = tally(case("wild-basin"))
    found = [of("shaker"), of("spawners"), of("exploitation_rate")]
    assert found == pytest.approx([300, 4700, 0.06])


SELECTIVE = {"at": "Ocean", "rate": 0.9, "retention": "mark_selective", "gear": "troll"}


@pytest.mark.parametrize(
    "change",
    [
        {"A": {**SELECTIVE, "season": ["May 1 - Jun 9", "Jun 10 - Aug 31"]}},
        {"C": {"at": "Ocean", "rate": 1e-9, "season": "Jun 3 - Jul 7"}},
        {"C": {"at": "Ocean", "rate": 1e-9, "control": {"type": "quota", "fish": 5}}},
    ],
)
def test_splitting_a_season_or_adding_a_negligible_fishery_changes_nothing(change):
    fisheries = {"A": SELECTIVE, "B": {"at": "Ocean", "rate": 0.7}}
    before, after = (tally(wild(fisheries=fisheries | own)) for own in ({}, change))
    for key in (("shaker", (), ["A"]), ("landed", (), ["B"]), ("spawners",)):
        assert after(*key) == pytest.approx(before(*key), rel=1e-5)


@pytest.mark.parametrize(
    ("order", "worth"),
    [
        (["survival", "ocean_fishing", "maturation"], 0.3 + 0.7 * 0.8),
        (["survival", "maturation", "ocean_fishing"], 0.8),
        (["ocean_fishing", "survival", "maturation"], 0.5 * (0.3 + 0.7 * 0.8)),
    ],
)
def test_deaths_at_sea_count_as_adult_equivalents_in_the_scenarios_own_order(order, worth):
    history = {"ages": "3-4", "survival": {3: 0.5, 4: 0.8}, "maturation": {3: 0.3}}
    fishery = {"at": "Ocean", "rate": {3: 0.4}}
    of = tally(wild(life_histories={"fall": history}, life_cycle=order, fisheries={"A": fishery}))
    adults = worth * of("landed")
    assert of("exploitation_rate") == pytest.approx(adults / (adults + of("spawners")))
    # Whatever the order, the fish that were killed make up the run that no fishing would give.
    assert adults + of("spawners") == pytest.approx(10_000 * 0.5 * (0.3 + 0.7 * 0.8))


def test_the_catch_falls_in_its_months():
    fisheries = {
        "Sea": {"at": "Ocean", "rate": 0.5, "season": "May 1 - Jun 30"},
        "Net": {"at": "Home", "rate": 0.2},
    }
    run = {"fall": {"run": "Sep 10 - Oct 7"}}
    [ledger] = recorded(wild(fisheries=fisheries, life_histories=run))
    may = 10_000 * (1 - 0.5 ** (31 / 61))
    assert ledger.landed_by_month["Sea"][4:6] == pytest.approx([may, 5000 - may])
    assert ledger.landed_by_month["Net"][8:10] == pytest.approx([750, 250])
