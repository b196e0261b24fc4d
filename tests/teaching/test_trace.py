from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import salmonsim
from salmonsim.teaching.report import trace_report
from salmonsim.teaching.trace import life_of
from tests.layouts import layouts

HEAVY = ("--set=harvest_at_2=40%", "--set=harvest_at_3=60%", "--set=harvest_at_4=30%")


@pytest.mark.parametrize(
    ("fishing", "published"),
    [((), [[3145, 2877], [4135, 5826]]), (HEAVY, [[2486, 1910], [10239, 15474]])],
)
def test_the_two_orders_give_the_published_equilibria(cli, fishing, published):
    order = "--order=survival,ocean_fishing,maturation"
    done = cli("compare", "lesson-order", order, "--equilibrium", *fishing, "--out=out")
    assert done.status == 0, done.err
    found = pd.read_csv("out/comparison.csv", index_col=0).loc[["Escapement", "Catch"]]
    assert found.round().to_numpy().tolist() == published


def test_the_equilibrium_of_a_beverton_holt_curve_is_that_of_theory():
    curve = {"type": "beverton_holt", "alpha": 900_000, "beta": 2_000}
    stocks = {"Alder Creek": {"recruitment": curve}}
    quiet = {"Alder Hatchery": {"intake": {"hatchery": 1}}}
    scenario = salmonsim.load(
        {"extend": "lesson-cohort", "natural_stocks": stocks, "hatcheries": quiet}
    )
    juveniles = salmonsim.trace(scenario, "Alder Creek", equilibrium=True).steps.fish[0]
    spawners_each = 0.04 * 0.95 * 0.5 * 0.5 * (0.5 + 0.5 * 0.8 * 0.5)
    assert juveniles == pytest.approx(900_000 - 2_000 / spawners_each)


@pytest.mark.parametrize(
    ("curve", "message"),
    [({"alpha": 10}, "no fish"), ({"beta": 0}, "no equilibrium|recruits outside")],
)
def test_a_stock_that_dies_out_or_grows_for_ever_is_named(curve, message):
    changes = {"extend": "lesson-order", "natural_stocks": {"River": {"recruitment": curve}}}
    with pytest.raises(salmonsim.InputError, match=message):
        salmonsim.trace(salmonsim.load(changes), equilibrium=True)


@pytest.mark.parametrize("alternative", ["NS2", "AS2"])
def test_expected_values_are_the_means_of_a_large_run(alternative):
    scenario = salmonsim.load("three-rivers", {"alternative": alternative, "replicates": 10_000})
    truth = salmonsim.run(scenario).dataset.truth.sel(stock="Watershed 1", year=1)
    trace = salmonsim.trace(scenario, "Watershed 1")
    landed = trace.fates[trace.fates.fate == "landed"].groupby("place").fish.sum()
    places = {"ocean_catch": "Ocean", "mainstem_catch": "Mainstem", "terminal_catch": "Watershed 1"}
    expected = {part: landed.get(place, 0) for part, place in places.items()}
    for part, fish in {**expected, "escapement": trace.escapement}.items():
        own = truth.sel(quantity=part).values
        assert abs(own.mean() - fish) <= 4 * own.std() / 100


@settings(max_examples=25)
@given(layouts())
def test_in_any_layout_the_products_account_for_every_fish(layout):
    scenario = salmonsim.load(layout)
    for seed in (None, 1):
        trace = salmonsim.trace(scenario, seed=seed)
        released, fates = trace.steps.fish[0], trace.fates
        assert fates.probability.sum() == pytest.approx(1)
        if seed is None:
            np.testing.assert_allclose(fates.probability * released, fates.fish, atol=1e-6)
        ended = life_of(trace).total(*set(fates.fate), "at_sea")
        assert ended == pytest.approx(released)


def test_a_product_names_its_steps():
    fates = salmonsim.trace("lesson-cohort").fates.set_index(["age", "fate"])
    assert (
        fates["product"][3, "landed"]
        == "survive 0.04 \u00d7 stay 0.95 \u00d7 survive 0.5 \u00d7 landed 0.5"
    )


def test_a_random_life_has_whole_fish_and_follows_its_seed():
    first, again, other = (salmonsim.trace("three-rivers", seed=s).steps for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.fish.equals(other.fish)
    assert (first.fish % 1 == 0).all()


def test_fish_that_shed_their_tags_stay_in_their_group():
    shedding = salmonsim.load({"extend": "lesson-cohort", "marking": {"tag_loss": 0.2}})
    pd.testing.assert_frame_equal(
        salmonsim.trace(shedding).steps, salmonsim.trace("lesson-cohort").steps
    )


def test_a_life_with_no_survivor_can_still_be_drawn():
    doomed = {"extend": "lesson-cohort", "life_histories": {"fall": {"survival": {2: 0}}}}
    assert "No fish returns" in trace_report(salmonsim.trace(salmonsim.load(doomed)))


def test_with_a_folder_it_draws_three_figures(cli):
    assert cli("trace", "trucked-releases", "--random", "--out=out").status == 0
    assert Path("out/report.html").read_text(encoding="utf-8").count("<svg") == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("trace", "three-rivers", "--stock=Hatchery 9"), "did you mean 'Hatchery"),
        (("trace", "three-rivers", "--group=stealth"), "no stealth fish under this alternative"),
        (("trace", "three-rivers", "--brood-year=-5"), "brood year: must lie from -1"),
        (("compare", "three-rivers"), "name a second scenario"),
        (("compare", "three-rivers", "--order=survival"), "--order: give each"),
        (("compare", "three-rivers", "--versus=cfm_rate=50"), "--versus cfm_rate"),
    ],
)
def test_bad_input_names_its_cause(cli, arguments, message):
    done = cli(*arguments)
    assert done.status == 2
    assert message in done.err
