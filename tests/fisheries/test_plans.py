"""A plan takes the most effort at which every limit holds."""

import random

import numpy as np
import pytest

import salmonsim
from salmonsim.core.draws import Streams
from tests.fisheries import small_steps
from tests.fisheries.test_in_time import case
from tests.rivers import FOUR_AGES, count, recorded, refusal, tally, wild

TWO = {"Troll": {"at": "Ocean", "rate": 0.8}, "Net": {"at": "Main", "rate": 0.8}}


def floor(fish):
    return {"quantity": "spawners", "at_least": fish}


def planned(limits=(floor(6000),), shares=("Troll", "Net"), fisheries=TWO, plan=(), **changes):  # noqa: B008
    plan = {"fisheries": shares, "limits": list(limits), **dict(plan)}
    return wild(fisheries=fisheries, harvest_plans={"Plan": plan}, **changes)


def catches(of):
    return [of("landed", (), [name]).item() for name in ("Troll", "Net")]


def test_the_cases():
    of = tally(case("plan-shares"))
    assert [*catches(of), of("spawners")] == pytest.approx([4500, 4500, 6000])
    of = tally(case("plan-impact-cap"))
    assert [of("landed"), of("incidental_deaths", ["A"])] == pytest.approx([4500, 250])


def test_a_list_of_fisheries_is_cut_alike():
    [ledger] = recorded(planned())
    effort = np.log(0.6) / np.log(0.2 * 0.2)
    assert [ledger.effort["Net"], ledger.effort["Troll"]] == pytest.approx([effort, effort])
    assert list(ledger.forecasts["Plan"]) == pytest.approx([10_000, 0.4])


def test_effort_is_full_where_no_limit_binds_and_none_where_none_can_be_met():
    assert tally(planned([floor(100)]))("spawners") == pytest.approx(400)
    closed = tally(planned([floor(10_001)]))
    assert [closed("landed"), closed("days_open")] == [0, 0]


def test_a_fishery_that_cannot_fill_its_share_fishes_at_full_effort():
    fisheries = {**TWO, "Rod": {"at": "Home", "rate": 0.01}}
    of = tally(planned(shares={"Troll": 0.1, "Net": 0.4, "Rod": 0.5}, fisheries=fisheries))
    rod = 6000 / 99
    assert catches(of) == pytest.approx([(4000 - rod) / 5, (4000 - rod) * 4 / 5])


def test_the_projection_counts_other_fisheries_the_river_weirs_and_intake():
    other = {"at": "Home", "rate": 0.9, "control": {"type": "quota", "fish": 700}}
    weir = {"removes": "all", "efficiency": 0.1}
    hatchery = {"watershed": "Home", "life_history": "fall", "release": {"total": 3000}}
    scenario = planned(
        [{"quantity": "natural_origin_spawners", "at_least": 3000}],
        fisheries={**TWO, "Other": other},
        river={"Main": {"mortality": 0.2, "weir": weir}},
        hatcheries={"H": {**hatchery, "intake": {"natural": 0.1, "hatchery": 0.5}}},
    )
    assert tally(scenario)("natural_origin_spawners") == pytest.approx(3000)


def test_a_limit_may_follow_a_control_rule():
    rule = {"escapement_goal": 7000, "low_rates": [[100, 0.01]]}
    of = tally(planned([{"quantity": "exploitation_rate", "at_most": rule}]))
    assert of("exploitation_rate") == pytest.approx(0.3)


def test_two_plans_allow_for_each_other():
    cap = {"quantity": "landed", "fisheries": "Troll", "at_most": 1000}
    plans = {
        "River": {"fisheries": "Net", "limits": [floor(6000)]},
        "Sea": {"fisheries": "Troll", "limits": [cap]},
    }
    assert catches(tally(wild(fisheries=TWO, harvest_plans=plans))) == pytest.approx([1000, 3000])


def test_a_perfect_forecast_knows_the_years_survival():
    years = {"fall": {"survival": [0.65, 0.8, 1]}}
    spawners = tally(planned(life_histories=years), Streams(size=1000))("spawners")
    assert spawners.mean() == pytest.approx(6000, abs=4 * spawners.std() / np.sqrt(1000))
    assert spawners.std() < np.sqrt(6000)


def test_a_forecast_that_is_too_high_costs_spawners():
    of = tally(planned(plan={"forecast": {"bias": "25%"}}))
    assert of("spawners") == pytest.approx(6000 / 1.25)


@pytest.mark.parametrize("error", ["forecast", "implementation"])
def test_errors_are_lognormal_with_mean_one(error):
    plan = {"forecast": {"cv": 0.2}} if error == "forecast" else {"implementation_cv": 0.2}
    [ledger] = recorded(planned(plan=plan), Streams(size=4000))
    factors = {
        "forecast": ledger.forecasts["Plan"].fish / 10_000,
        "implementation": ledger.effort["Net"] / (np.log(0.6) / np.log(0.04)),
    }[error]
    assert factors.mean() == pytest.approx(1, abs=4 * 0.2 / np.sqrt(4000))
    assert np.log(factors).std() == pytest.approx(np.sqrt(np.log(1.04)), rel=4 / np.sqrt(8000))


def test_every_year_of_a_stock_with_four_ages_meets_the_cap():
    cap = {"quantity": "exploitation_rate", "at_most": 0.3}
    for years in (1, 4):
        of = tally(planned([cap], life_histories={"fall": FOUR_AGES}, years=years))
        assert of("exploitation_rate") == pytest.approx(0.3)


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 150))]
)
def test_a_plan_on_a_generated_layout_meets_its_tightest_limit_and_its_shares(seed):
    dice, data = random.Random(seed), small_steps.as_scenario(*small_steps.generate(seed))
    free, names = tally(salmonsim.load(data)), list(data["fisheries"])
    weights = np.array([dice.randint(1, 4) for _ in names])
    shares = dict(zip(names, weights / weights.sum(), strict=True))
    cap = dice.uniform(0.2, 0.95) * free("exploitation_rate", ["Wild"]).item()
    fish = round((free("spawners") + dice.uniform(0.1, 0.8) * free("landed")).item())
    limits = [floor(fish), {"quantity": "exploitation_rate", "stocks": "Wild", "at_most": cap}]
    plan = {"fisheries": shares if seed % 4 else names, "limits": limits}
    scenario = salmonsim.load({**data, "harvest_plans": {"Plan": plan}})
    of, effort = tally(scenario), recorded(scenario)[0].effort
    used = [fish / of("spawners"), of("exploitation_rate", ["Wild"]) / max(cap, 1e-9)]
    if cap < 1e-9 and not any(effort.values()):
        # A quota had closed before the wild fish came, and with less effort it would catch some.
        assert of("landed") == 0
    else:
        assert max(used) == pytest.approx(1, rel=0.005)
    whole = {name: of("landed", (), [name]).item() / shares[name] for name in names}
    for name in names if seed % 4 else ():
        quota = getattr(scenario.fisheries[name].control, "fish", None)
        filled = quota and whole[name] * shares[name] == pytest.approx(quota.at(1))
        if effort[name] < 1 and whole[name] and not filled:
            assert whole[name] == pytest.approx(max(whole.values()), rel=0.005)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shares": {"Troll": "50%", "Net": "40%"}}, "fisheries: the shares add to 90%"),
        ({"shares": ["Trol"]}, "did you mean 'Troll'"),
        ({"limits": [{**floor(1), "stocks": "Hom"}]}, "item 1 > stocks: unknown stock"),
        ({"limits": [{**floor(1), "quantity": "spawner"}]}, "did you mean 'spawners'"),
        ({"limits": [floor("20%")]}, "at_least: spawners is a count"),
        ({"limits": [{"quantity": "exploitation_rate", "at_most": 20}]}, "did you mean 20%"),
        ({"limits": [{"quantity": "spawners", "at_most": 20}]}, "cutting effort cannot"),
        ({"limits": [{"quantity": "spawners"}]}, "needs a bound"),
        ({"limits": []}, "limits: is empty"),
        ({"objectives": {"X": {"quantity": "pnob", "at_least": 0.5}}}, "there are none"),
        ({"plan": {"forecast": "recent_mean"}}, "no watershed has a spawning_survey"),
        ({"plan": {"forecast": {"type": "siblings", "estimator": "x"}}}, "unknown estimator"),
    ],
)
def test_a_mistake_in_a_plan_is_named_at_its_key(changes, words):
    assert words in refusal(planned, **changes)


def test_a_fishery_is_in_one_plan_only():
    plans = {name: {"fisheries": "Net", "limits": [floor(1)]} for name in "AB"}
    assert "B > fisheries: 'Net' is also in" in refusal(wild, fisheries=TWO, harvest_plans=plans)


@pytest.mark.parametrize("run", ["Dec 1 - Jan 31", "Mar 1 - Mar 31"])
def test_a_floor_on_a_run_that_leaves_before_the_ocean_season_is_held_a_year_ahead(run):
    history = {"fall": {"ages": "2-3", "maturation": {2: 0}, "run": run}}
    ledgers = recorded(
        planned(
            shares=["Troll"], fisheries={"Troll": TWO["Troll"]}, life_histories=history, years=3
        )
    )
    assert [count(year, "spawned")[0] for year in ledgers] == pytest.approx([6000] * 3)
