"""Nothing that a scenario says may do nothing in silence."""

import pytest

import salmonsim
from salmonsim.runs.cautions import cautions
from salmonsim.teaching.order import reordered
from tests.fisheries.test_in_time import case
from tests.rivers import wild


def said(scenario):
    return [f"{p.key}: {p.message}" for p in cautions(scenario, estimating=False)]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("rule-shares-over-100", ["add to 200%"]),
        ("order-ignored-with-run", ["maturation's date, Feb 1 and the order maturation before"]),
        ("mainstem-spawners-disable-fishery", ["add takes_passing: true"]),
        ("fishery-on-two-branches", ["no fish can meet more than 90%"]),
        ("gillnet-size-limit-ignored", ["size_limit: does nothing", "shaker_mortality: does no"]),
        *((name, []) for name in ("wild-basin", "plan-shares", "quota-closes-late")),
    ],
)
def test_the_cases(name, words):
    found = said(case(name))
    assert len(found) == len(words)
    assert all(part in "\n".join(found) for part in words)


def test_a_new_order_that_a_run_overrules():
    coho = reordered(salmonsim.load("coho-basin"), "survival,maturation,ocean_fishing")
    assert any("overrule the order" in line for line in said(coho))


FLOOR = {"quantity": "spawners", "at_least": 5}
HATCHERY = {
    "watershed": "Home",
    "life_history": "fall",
    "release": {"total": 9},
    "intake": {"hatchery": 1},
}
WINTER = {"survival": {3: 1}, "maturation": 1, "run": "Dec 1 - Jan 9", "run_type": "winter"}
WINTER_TOO = {
    "life_histories": {"winter": WINTER},
    "natural_stocks": {"W": {"watershed": "Home", "life_history": "winter", "recruits": 9}},
}


def fishery(**keys):
    return {"fisheries": {"A": {"at": "Ocean", "rate": 0.4, **keys}}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (fishery(season="Oct 1 - Oct 31"), "no fish can ever meet"),
        (fishery(at="Main", season="Mar 1 - Mar 31"), "no fish can ever meet"),
        (
            fishery(at="Main", rate={3: 0.4})
            | {"life_histories": {"fall": {"ages": "3-4", "maturation": {3: 0}}}},
            "no fish can ever meet",
        ),
        (fishery(control={"type": "control_rule", "youngest_age": 4}), "forecast holds no fish"),
        (fishery(takes_passing=True), "takes_passing: does nothing"),
        (fishery(gear={"unclipped_kept": 0.1}), "unclipped_kept: does nothing"),
        (fishery(gear={"shaker_mortality": 0.1}), "shaker_mortality: does nothing"),
        ({"river": {"Dry": {"flows_to": "Main", "juvenile_mortality": 0.1}}}, "no juvenile swims"),
        ({"river": {"Main": {"weir": {"removes": "clipped", "efficiency": 1}}}}, "no fish is clip"),
        ({"natural_stocks": {"Home": {"relative_reproductive_success": 0.5}}}, "no hatchery's"),
        ({"year_types": {"by_year": {1: "wet"}}}, "no rate is written by_year_type"),
        (fishery(at="Home") | {"life_histories": {"fall": {"spawning": "Dec 1"}}}, "has no season"),
        (
            fishery(at="Main", control={"type": "quota", "fish": 9}) | WINTER_TOO,
            "a quota counts one run year's fish",
        ),
        ({"hatcheries": {"H": {**HATCHERY, "broodstock": {}}}}, "none of its fish is clipped"),
        (
            {"life_histories": {"b": {**WINTER, "run_type": "Fall"}}},
            "differs from 'Fall' only in letter case",
        ),
        (
            {
                "fisheries": {name: {"at": "Main", "rate": 0.5} for name in "AB"},
                "harvest_plans": {f"Plan {n}": {"fisheries": n, "limits": [FLOOR]} for n in "AB"},
            },
            "guards the same fish",
        ),
        ({"yearly_persistence": 0.5}, "no rate varies"),
    ],
)
def test_a_setting_that_does_nothing(changes, words):
    [only] = said(wild(**changes))
    assert words in only


def test_with_no_survey_nothing_is_said_of_surveys():
    assert cautions(wild(**fishery())) == []
