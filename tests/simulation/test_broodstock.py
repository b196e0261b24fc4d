"""Hatcheries that depend on their returns."""

import numpy as np
import pytest

import salmonsim
from benchmarks import hatchery
from salmonsim import plugins
from salmonsim.core.draws import Streams
from salmonsim.runs.simulate import observe
from tests.rivers import CENSUS, FOUR_AGES, count, recorded, refusal, tally, wild


def rearing(rule=(), total=1_900_000, survival=0.001, intake=0.8, **changes):
    """Give a hatchery that needs 1,000 adults, each of which gives 1,900 young."""
    own = {"watershed": "Home", "life_history": "fall", "intake": {"hatchery": intake}}
    own |= {"release": {"total": total, "initial_survival": survival}, "broodstock": dict(rule)}
    return wild(**{"marking": {"cfm_rate": 1}, **changes}, hatcheries={"H": own})


@pytest.mark.slow
@pytest.mark.parametrize("case", hatchery.CASES.index)
def test_the_equilibria_of_salmonmse(case):
    tolerance = 0.01 if case == "quarter_marked" else 0.003
    published = list(hatchery.OUTPUTS.loc[case])
    assert list(hatchery.equilibrium(case)) == pytest.approx(published, rel=tolerance)


def test_a_broodstock_takes_its_target_of_natural_fish_and_surplus_never_spawns():
    of = tally(rearing(natural_stocks={"Home": {"relative_reproductive_success": 0.5}}))
    found = [of(name).item() for name in ("pnob", "release", "natural_origin_spawners", "phos")]
    assert found == pytest.approx([0.5, 1_900_000, 9500, 380 / 9880])
    assert of("pni") == pytest.approx(0.5 / (0.5 + 190 / 9690))


def test_too_few_adults_make_the_next_release_smaller():
    scenario = rearing({"max_natural_take": 0.01}, survival=0.0001, years=4)
    first, *_, last = recorded(scenario)
    released = sum(fish for kind, fish in last.released.items() if kind.stock == "H")
    assert released == pytest.approx((100 + 152) * 1900)
    assert first.reproduction.release_share["H"] == pytest.approx(0.252)


def test_crews_take_unclipped_hatchery_fish_for_natural_ones():
    of = tally(rearing({"target_pnob": 0.9}, marking={"cfm_rate": 0.25}))
    assert of("pnob") == pytest.approx(0.9 * 10_000 / (10_000 + 0.75 * 1520))


def test_an_unsorted_broodstock_is_the_same_whatever_the_marking():
    for rate in (0, 0.3, 1):
        of = tally(rearing({"type": "unsorted"}, survival=0.0005, marking={"cfm_rate": rate}))
        assert [of("release"), of("natural_origin_spawners")] == pytest.approx([760 * 1900, 10_000])


def test_adults_eggs_and_releases_balance_in_every_replicate():
    rule = {"fecundity": {2: 0, 3: 4000, "4-5": 6000}, "max_natural_take": 0.2}
    history = {"fall": {**FOUR_AGES, "survival": {**FOUR_AGES["survival"], 2: [0, 0.1, 0.5]}}}
    scenario = rearing(
        rule, survival=[0, 0.001, 0.003], life_histories=history, years=8, fitness=True
    )
    ledgers = recorded(scenario, Streams(size=60))
    for parents, later in zip(ledgers, ledgers[2:], strict=False):
        natural, adults = parents.reproduction.broodstock["H"]
        assert (natural == count(parents, "hatchery", stock="Home")).all()
        assert (adults <= count(parents, "hatchery")).all()
        released = sum(fish for kind, fish in later.released.items() if kind.stock == "H")
        assert (np.abs(released - 1_900_000 * parents.reproduction.release_share["H"]) <= 0.5).all()
        assert (released <= adults * 6000 * 0.38).all()
    assert (ledgers[0].reproduction.release_share["H"] < 1).any()


def test_estimates_use_the_releases_that_really_left():
    survey = {"Home": {"spawning_survey": CENSUS}}
    scenario = rearing(
        {"max_natural_take": 0.01},
        survival=0.0001,
        years=5,
        river=survey,
        marking={"cfm_rate": 0.25},
    )
    data = salmonsim.run(scenario, expected=True).dataset.sel(quantity="production")
    np.testing.assert_allclose(data.estimate[0], data.truth)
    known = observe(scenario, Streams(size=3), np.array([1]))
    assert known.broods["H", 1][0].remainder.shape == (1,)


def test_an_extinct_stock_and_an_empty_hatchery_give_sound_numbers():
    dead = {"Home": {"recruits": 0, "recruitment": {"type": "ricker", "alpha": 9, "beta": 0.001}}}
    scenario = rearing(survival=0, natural_stocks=dead, years=5, fitness=True)
    of = tally(scenario, Streams(size=3))
    for quantity in ("release", "spawners", "juveniles", "exploitation_rate"):
        assert (of(quantity) == 0).all()
    assert np.isnan([of("pnob"), of("pni")]).all()
    assert np.isfinite(of("fitness")).all()


def test_one_generation_of_fitness_follows_fords_equations():
    curve = {"Home": {"recruitment": {"type": "linear", "alpha": 0, "beta": 10}}}
    of = tally(rearing(fitness=True, natural_stocks=curve))
    vigour = np.exp(-(6.9**2) / 220) ** 0.1
    natural = 10_000 * vigour - 500
    parents = (93.1 * natural + 92 * 380) / (natural + 380)
    fitness = np.exp(-((parents + (100 - parents) / 22 - 100) ** 2) / 220)
    assert of("fitness") == pytest.approx(fitness)
    assert of("juveniles") == pytest.approx(fitness**0.9 * 10 * (natural + 380))


def test_a_rule_is_a_plug_in_that_cannot_take_fish_which_are_not_there():
    class Greedy(plugins.Broodstock, type="greedy"):
        def take(self, needed, unclipped, clipped):
            return needed, 0 * clipped

    assert tally(rearing({"type": "greedy"}))("pnob") == pytest.approx(1)
    with pytest.raises(salmonsim.InputError, match=r"'greedy'.*more than there were"):
        tally(rearing({"type": "greedy"}, total=190_000_000))


def test_a_broodstock_needs_an_intake():
    assert "H > broodstock: no fish enter" in refusal(rearing, intake=0)
