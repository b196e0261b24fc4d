"""Runs of bad years."""

import itertools

import numpy as np
import pytest
from scipy import stats

from salmonsim.core.draws import Streams
from salmonsim.simulation.conditions import Climate
from tests.rivers import count, recorded, refusal, tally, wild

DROUGHTS = {"normal": {"drought": "1/8"}, "drought": {"normal": "1/4"}}
BY_TYPE = {"fall": {"survival": {"by_year_type": {"normal": 0.9, "drought": 0.3}}}}
SIZE = 20_000


def test_persistence_gives_its_correlations_and_leaves_each_years_distribution():
    climate = Climate(wild(yearly_persistence=0.6, yearly_correlation=0.5), Streams(size=SIZE))
    keys = [(-2, "A"), (-1, "A"), (1, "A"), (2, "A"), (2, "B")]
    quantiles = [climate.quantile(year, "survival", stock) for year, stock in keys]
    assert all(stats.kstest(own, "uniform").pvalue > 1e-4 for own in quantiles)
    due = [[0.6 ** abs(s - t) * (1 if a == b else 0.5) for s, a in keys] for t, b in keys]
    np.testing.assert_allclose(np.corrcoef(stats.norm.ppf(quantiles)), due, atol=4 / SIZE**0.5)


def test_year_types_have_their_long_run_shares_and_spell_lengths():
    climate = Climate(wild(year_types=DROUGHTS), Streams(size=SIZE))
    dry = np.array([climate.type_shares(year)["drought"] for year in range(-3, 6)]) > 0
    assert dry.mean(axis=1) == pytest.approx(1 / 3, abs=4 * np.sqrt(2 / 9 / SIZE))
    ending = [np.mean(~later[earlier]) for earlier, later in itertools.pairwise(dry)]
    assert ending == pytest.approx([1 / 4] * 8, abs=4 * np.sqrt(3 / 16 / (SIZE / 3)))


def test_a_rate_follows_the_type_of_its_year():
    scenario = wild(year_types=DROUGHTS, life_histories=BY_TYPE)
    [ledger] = recorded(scenario, Streams(size=200))
    assert ((count(ledger, "spawned") < 6000) == ledger.year_type["drought"]).all()
    assert tally(scenario)("spawners") == pytest.approx(7000)
    listed = wild(
        years=2, year_types={"by_year": {1: "normal", 2: "drought"}}, life_histories=BY_TYPE
    )
    assert [count(year, "spawned")[0] for year in recorded(listed)] == pytest.approx([9000, 3000])


def test_scenarios_share_their_years_however_long_each_takes_to_fill_the_sea():
    survival = {"by_year_type": {"normal": [0.5, 0.7, 1], "drought": [0, 0.2, 0.4]}}
    shared = {"years": 3, "year_types": DROUGHTS, "yearly_persistence": 0.6}
    shared["life_histories"] = {"fall": {"survival": survival}}
    quota = {"A": {"at": "Ocean", "rate": 0.5, "control": {"type": "quota", "fish": 9}}}
    free, fished = (recorded(wild(**shared, fisheries=f), Streams(size=50)) for f in ({}, quota))
    for first, second in zip(free, fished, strict=True):
        assert (count(first, "died_at_sea") == count(second, "died_at_sea")).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"year_types": {"a": {"b": 0.7, "c": 0.6}, "b": {"a": 1}, "c": {"a": 1}}},
            "year_types > a: the chances of changing add to 130%",
        ),
        ({"year_types": {"a": {"b": "120%"}, "b": {"a": 1}}}, "a > b: 120% is not a rate"),
        ({"year_types": {"wet": {"dyr": 0.1}, "dry": {"wet": 1}}}, "unknown year type 'dyr'"),
        ({"year_types": {"a": {"b": 0}, "b": {"a": 0}}}, "lead to every other"),
        ({"life_histories": BY_TYPE}, "the scenario has no year_types"),
        (
            {"life_histories": BY_TYPE, "year_types": {"by_year": {1: "normal"}}},
            "unknown year type",
        ),
    ],
)
def test_a_mistake_in_year_types_is_named_at_its_key(changes, words):
    assert words in refusal(wild, **changes)
