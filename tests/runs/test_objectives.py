import numpy as np
import pytest

import salmonsim
from salmonsim.fisheries.objectives import Objective
from salmonsim.runs.objectives import score
from tests.runs.basins import NET, VARIABLE, value, wild


def scored(*replicates, among=None, **settings):
    values = np.array(replicates, dtype=float).T
    years = range(1, len(values) + 1)
    objective = Objective.parse({"quantity": "spawners", **settings})
    return score(objective, values, years, among or years)


def test_the_score_is_the_share_of_years_and_its_error_comes_from_the_replicates():
    found = scored([10, 10, 10, 1], [10, 1, 1, 1], at_least=5)
    assert (found.probability, found.se) == pytest.approx((0.5, 0.25))
    assert scored([1, 5, 9, 12], at_least=5, at_most=10).probability == 0.5


def test_rounding_at_the_bound_is_no_failure_but_one_fish_is():
    assert scored([6000 - 1e-4, 5999], at_least=6000).probability == 0.5
    assert scored([6000 + 1e-4, 6001], at_most=6000).probability == 0.5


def test_only_the_years_asked_for_count():
    assert scored([1, 1, 10, 10], at_least=5, years="2-4").probability == pytest.approx(2 / 3)
    assert scored([1, 1, 10, 10], at_least=5, years="2-4", among=range(1, 4)).probability == 0.5


def test_a_running_mean_is_geometric_and_reaches_back_before_the_years_that_count():
    # The means are 10, 10 and 100; arithmetic ones would all pass.
    assert scored([1, 100, 1, 10_000], at_least=20, mean_of=2).probability == pytest.approx(1 / 3)
    assert scored([0, 100, 100], at_least=20, mean_of=3, years=3).probability == 0


def test_failures_running_scores_replicates_that_never_fail_so_long():
    found = scored(
        [1, 1, 9, 1, 1], [9, 1, 1, 1, 9], [9, 9, 9, 9, 9], at_least=5, failures_running=3
    )
    assert list(found.replicates) == [1, 0, 1]


def test_a_year_with_no_value_is_missed():
    found = scored([0.1, np.nan], quantity="phos", at_most="30%")
    assert (found.probability, found.undefined) == (0.5, 0.5)


@pytest.mark.parametrize("option", [{"mean_of": 3}, {"failures_running": 3}])
def test_a_run_too_short_for_an_objective_gives_no_score_and_says_so(option):
    aim = {"quantity": "spawners", "at_least": 1, **option}
    results = salmonsim.run(wild(years=3, objectives={"Floor": aim}), years=2, expected=True)
    assert results.objectives.probability.isna().all()
    assert any("'Floor' has no score" in warning for warning in results.warnings)
    assert "nan" not in results.report().split()


def test_the_chance_of_a_floor_follows_the_distribution_of_survival():
    # A triangular survival is below 0.6% in one year of eight: 0.4² / (1.6 x 0.8).
    aim = {"stocks": ["B"], "quantity": "spawners", "at_least": 2_000_000 * 0.006 * 0.6}
    scenario = wild(life_histories=VARIABLE, fisheries=NET, objectives={"Floor": aim}, years=5)
    table = salmonsim.run(scenario, replicates=1500, workers=1).objectives
    error = value(table, "se", objective="Floor")
    assert error == pytest.approx(np.sqrt(0.875 * 0.125 / 7500), rel=0.15)
    assert value(table, "probability", objective="Floor") == pytest.approx(0.875, abs=4 * error)
