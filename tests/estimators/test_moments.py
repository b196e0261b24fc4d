import numpy as np
import pytest

import salmonsim
from tests.rivers import CENSUS, FOUR_AGES, ONE_AGE, fished, river, row

ALTERNATIVES = pytest.mark.parametrize("alternative", ["NS1", "NS2", "AS1", "AS2"])
SURVEY = {"rate": 0.2, "total": "creel"}


def full_river(alternative="NS2", rules=(None, None, None), **changes):
    """Three fisheries, four ages and strays, in which every assumption holds."""
    fisheries = (
        {"at": at, "rate": rate, "gear": {"shaker_mortality": 0.3}, "sampling": SURVEY}
        for at, rate in (("Ocean", {"3-5": 0.5}), ("Main", 0.2), (["Home", "Away"], 0.1))
    )
    hatchery = {"returns_to": {"Home": 0.8, "Away": 0.2}, "intake": {"hatchery": 0.6}}
    settings = {
        "years": 7,
        "marking": {"alternative": alternative, **changes.pop("marking", {})},
        "life_histories": {"fall": FOUR_AGES},
        "hatcheries": {"Hatchery": hatchery},
    }
    ruled = ({**fishery, "retention": rule} for fishery, rule in zip(fisheries, rules, strict=True))
    return fished(*ruled, **settings | changes)


def assert_exact(scenario):
    results = salmonsim.run(scenario, expected=True)
    assert results.warnings == []
    middle = results.dataset.sel(year=4)
    np.testing.assert_allclose(middle.estimate[0], middle.truth, rtol=1e-9, atol=1e-6)
    return middle


@ALTERNATIVES
@pytest.mark.parametrize("otoliths", [False, True])
def test_expected_values_give_the_truth(alternative, otoliths):
    middle = assert_exact(full_river(alternative, aging={"rate": 0.1, "otoliths": otoliths}))
    loss = middle.estimate.sel(quantity="escapement_loss")
    assert (loss > 0).all() if alternative.startswith("AS") else loss.isnull().all()


@pytest.mark.parametrize("alternative", ["NS1", "NS2"])
@pytest.mark.parametrize("selective", ["100", "010", "001", "011", "101", "110"])
def test_expected_values_give_the_truth_in_every_mixed_regime(alternative, selective):
    rules = ["mark_selective" if digit == "1" else None for digit in selective]
    assert_exact(full_river(alternative, rules))


def test_the_loss_and_the_incidental_mortality_have_their_closed_forms():
    scenario = fished(
        {"rate": 0.5, "gear": {"shaker_mortality": 0.3}}, marking={"alternative": "AS2"}
    )
    results = salmonsim.run(scenario, expected=True)
    assert row(results, "Home", "escapement_loss").estimate_mean == pytest.approx(150_000)
    assert row(results, "Hatchery", "escapement_loss").estimate_mean == pytest.approx(105_000)
    assert results.dataset.incidental_mortality.item() == pytest.approx(0.15)


@pytest.mark.parametrize(("corrected", "loss"), [(True, 1e5), (False, 9e5 * (1 / 0.95 - 1))])
def test_the_correction_for_straying_recovers_the_loss(corrected, loss):
    scenario = fished(
        {"at": "Home", "rate": 0.5, "gear": {"shaker_mortality": 0.2}},
        marking={"alternative": "AS1"},
        hatcheries={"Hatchery": {"returns_to": {"Home": 0.5, "Away": 0.5}}},
        estimators={"moments": {"correct_for_straying": corrected}},
    )
    results = salmonsim.run(scenario, expected=True)
    assert row(results, "Home", "escapement_loss").estimate_mean == pytest.approx(loss)
    assert bool(results.warnings) is not corrected


def warnings_of_a_corrected_loss(**changes):
    scenario = fished(
        {"rate": 0.5, "gear": {"shaker_mortality": 0.2}},
        marking={"alternative": "AS1"},
        estimators={"moments": {"correct_for_straying": True}},
        **changes,
    )
    return " ".join(salmonsim.run(scenario, expected=True).warnings)


def test_a_river_that_no_stealth_fish_reaches_is_not_passed_off_as_losing_none():
    warnings = warnings_of_a_corrected_loss(hatcheries={"Hatchery": {"returns_to": "Away"}})
    assert "stealth fish come to the stock's river" in warnings
    assert "no stealth fish of it was found" in warnings


@pytest.mark.parametrize("run_type", ["fall", "late fall"])
def test_stealth_fish_of_another_run_do_not_come_to_a_stocks_ground(run_type):
    warnings = warnings_of_a_corrected_loss(
        life_histories={"reared": {**ONE_AGE["life_histories"]["fall"], "run_type": run_type}},
        hatcheries={"Hatchery": {"life_history": "reared"}},
        natural_stocks={"Home": {"life_history": "fall"}},
    )
    assert ("stealth fish come to the stock's river" in warnings) is (run_type != "fall")


@ALTERNATIVES
def test_a_census_of_fully_tagged_fish_is_exact(alternative):
    places = ("Ocean", "Main", "Home")
    scenario = fished(
        *({"at": at, "rate": [0.1, 0.2, 0.5], "sampling": CENSUS} for at in places),
        marking={"alternative": alternative, "cfm_rate": 1},
        life_histories={"fall": FOUR_AGES},
    )
    data = salmonsim.run(scenario, replicates=50).dataset.sel(stock="Hatchery")
    data = data.drop_sel(quantity="escapement_loss")
    np.testing.assert_array_equal(data.estimate[0], data.truth)


def test_the_estimator_assumes_the_mode_of_the_shortfall_in_marking():
    scenario = river(marking={"achieved": [0.5, 0.8, 0.8]})
    estimate = row(salmonsim.run(scenario, expected=True), "Hatchery").estimate_mean
    assert estimate == pytest.approx(100_000 + 900_000 * 0.7 / 0.8)


def test_tagged_natural_juveniles_can_stand_in_for_their_own_stock():
    stock = {"tagged": 5000, "surrogate": "Home", "life_history": "late"}
    late = {**FOUR_AGES, "maturation": {2: 0.01, 3: 0.1, 4: 0.5, 5: 1}}
    histories = {"fall": FOUR_AGES, "late": late}
    assert_exact(full_river(natural_stocks={"Home": stock}, life_histories=histories))


def test_negative_estimates_are_counted_and_then_set_to_zero():
    scenario = river(
        natural_stocks={"Home": {"recruits": 1}},
        river={"Home": {"spawning_survey": {"rate": 0.01}}},
    )
    results = salmonsim.run(scenario, replicates=1000)
    assert row(results, "Home").negative_share == pytest.approx(0.5, abs=4 * 0.5 / 1000**0.5)
    assert row(results, "All").negative_share == row(results, "Home").negative_share
    assert results.dataset.estimate.min() == 0


def test_otoliths_are_never_negative():
    scenario = river(
        natural_stocks={"Home": {"recruits": 1}},
        river={"Home": {"spawning_survey": {"rate": 0.01}}},
        aging={"otoliths": True},
    )
    assert row(salmonsim.run(scenario, replicates=200), "Home").negative_share == 0


def test_an_unsurveyed_river_is_not_estimable_and_sums_say_what_they_leave_out():
    scenario = river(
        river={"Away": {"spawning_survey": {"rate": 0}}},
        natural_stocks={"Away": {"recruits": 500, "surrogate": "Hatchery"}},
    )
    results = salmonsim.run(scenario, replicates=5)
    assert np.isnan(row(results, "Away").estimate_mean)
    assert row(results, "Away").note == "not estimable: no survey of Away spawning grounds"
    assert "leaves out Away" in row(results, "All natural").note
    assert row(results, "All natural").estimate_mean == 1e6
    assert any("no survey of Away" in warning for warning in results.warnings)


def test_without_marking_unclipped_hatchery_fish_hide_the_natural_ones():
    results = salmonsim.run(river(marking={"cfm_rate": 0}), replicates=5)
    assert "no tagged group" in row(results, "Hatchery").note
    assert "cannot be told from natural fish" in row(results, "Home").note


def test_an_extinct_stock_and_an_empty_catch_give_zeros():
    scenario = fished(
        {"rate": 0}, natural_stocks={"Home": {"recruits": 0}}, marking={"cfm_rate": 1}
    )
    results = salmonsim.run(scenario, replicates=5)
    assert row(results, "Home").estimate_mean == 0
    assert row(results, "Home").no_truth_share == 1
    assert row(results, "Hatchery", "ocean_catch").estimate_mean == 0


@pytest.mark.parametrize(
    ("changes", "assumption"),
    [
        ({"natural_stocks": {"Home": {"returns_to": {"Home": 0.9, "Away": 0.1}}}}, "all go home"),
        ({"aging": {"read_as": {4: {3: 0.5, 4: 0.5}}}}, "scales are read without error"),
        ({"river": {"Away": {"mortality": 0.5}}}, "the same risks in the river"),
        (
            {
                "natural_stocks": {"Home": {"life_history": "late"}},
                "life_histories": {"fall": FOUR_AGES, "late": {**FOUR_AGES, "maturation": 0.2}},
            },
            "as its surrogate is",
        ),
    ],
)
def test_a_broken_assumption_biases_the_estimate_and_is_named(changes, assumption):
    results = salmonsim.run(full_river(**changes), expected=True)
    assert abs(row(results, "Home").rmee) > 0.005
    [warning] = results.warnings
    assert assumption in warning
