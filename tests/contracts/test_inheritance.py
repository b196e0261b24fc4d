"""A subclass that changes nothing gives the same fish, and every inherited key still works."""

import functools
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from scipy import stats

import salmonsim
from salmonsim import InputError, plugins
from salmonsim.contracts import check
from salmonsim.contracts.inheritance import TRIAL_VALUES, IdleKeyWarning, empty_subclass
from salmonsim.core.components import Component
from salmonsim.core.distributions import Fixed, Triangular
from salmonsim.entities.life_cycle import Maturation, OceanFishing, Survival
from tests.basins import basins
from tests.rivers import count, fished, recorded, refusal, tally, wild, wild_share

CASES = Path(__file__).with_name("cases")
LENGTHS = {"fall": {"length": {3: {"mean": "70 cm", "sd": "7 cm"}}}}


def with_every_class_subclassed(scenario):
    """Read a scenario again, while each type's name stands for an empty subclass."""
    families = [family for family in Component.__subclasses__() if hasattr(family, "registry")]
    with ExitStack() as stack:
        for family in families:
            for name, built_in in list(family.registry.items()):
                subclass = stack.enter_context(empty_subclass(built_in))
                subclass.type_name = name
                family.registry[name] = subclass
                stack.callback(family.registry.__setitem__, name, built_in)
        subclassed = salmonsim.Scenario.parse(scenario.model_dump(mode="json"))
    assert all(stage.is_plugin for stage in subclassed.life_cycle)
    return subclassed


def assert_same_results(scenario):
    plain = salmonsim.Scenario.parse(scenario.model_dump(mode="json"))
    before, after = (salmonsim.run(s) for s in (plain, with_every_class_subclassed(plain)))
    xr.testing.assert_equal(before.dataset, after.dataset)
    assert before.reference_points.equals(after.reference_points)


@pytest.mark.parametrize(
    "name",
    [
        "three-rivers",
        "wild-basin",
        *(
            pytest.param(name, marks=pytest.mark.slow)
            for name in ("klamath", "central-valley-runs", "central-valley-managed", "control-rule")
        ),
    ],
)
def test_empty_subclasses_of_every_class_change_no_result_of_a_bundled_scenario(name):
    assert_same_results(salmonsim.load(name).vary({"replicates": 3, "years": 2}))


@pytest.mark.slow
@settings(max_examples=60)
@given(basins())
def test_empty_subclasses_of_every_class_change_no_result_of_any_basin(data):
    assert_same_results(salmonsim.load(data).vary({"replicates": 3}))


def test_a_subclass_of_a_rate_of_zero_leaves_the_order_of_draws_alone():
    """Strays share their stream with the fish that go home, so an idle wait would reorder them."""
    places = {name: {"flows_to": "Ocean", "km": 25} for name in ("Home", "Away")}
    scenario = wild(
        river=places
        | {"Main": {"flows_to": "Ocean"}, "Home": {**places["Home"], "mortality": 0.1}},
        life_histories={"fall": {"holding_mortality": 0.2}},
        natural_stocks={"Home": {"returns_to": {"Home": 0.5, "Away": 0.5}}},
    )
    assert_same_results(scenario.vary({"replicates": 3}))


@pytest.mark.parametrize("built_in", [Survival, Maturation])
@pytest.mark.parametrize("name", ["three-rivers", "coho-basin"])
def test_a_stage_that_only_calls_its_parent_gives_the_same_expected_fish(built_in, name):
    class Mine(built_in, type="mine"):
        def act_on(self, cohort):
            super().act_on(cohort)

    cycle = ["survival", "ocean_fishing", "maturation"]
    mine = ["mine" if stage == built_in.type_name else stage for stage in cycle]
    options = {"expected": True, "years": 2, "alternative": "AS1"}
    before, after = (
        salmonsim.run(salmonsim.load({"extend": name, "life_cycle": stages}), **options)
        for stages in (cycle, mine)
    )
    xr.testing.assert_allclose(before.dataset, after.dataset, rtol=1e-9)


def test_the_contract_tries_every_key_of_every_base_class():
    bases = [getattr(plugins, name) for name in plugins.__all__]
    for base in (b for b in bases if isinstance(b, type) and issubclass(b, Component)):
        tried = {key for cls, keys in TRIAL_VALUES.items() if issubclass(base, cls) for key in keys}
        assert set(base.model_fields) == tried, base


def test_the_contract_finds_a_class_that_asks_which_class_it_is():
    class Vain(plugins.Gear, type="vain"):
        def selected(self, fish):
            return 0.5 if type(self) is Vain else 1.0

    with pytest.raises(InputError, match="other fish once it is subclassed"):
        check(Vain())


def test_the_contract_finds_a_key_that_a_replaced_method_drops():
    class Steady(plugins.Recruitment, type="steady"):
        def mean(self, spawners, brood_year, initial):
            return spawners

        def draw(self, spawners, brood_year, initial, draws, fitness=1.0):
            return draws.whole(spawners)

    with pytest.raises(InputError, match="whatever its cv; it replaces draw"):
        check(Steady())


def test_the_contract_warns_of_a_key_that_a_class_has_no_use_for():
    class Census(plugins.Sampler, type="census"):
        def select(self, classes, draws):
            return list(classes)

    with pytest.warns(IdleKeyWarning, match="whatever its rate$"):
        check(Census(rate=1))


def test_every_key_works_on_a_gear_that_replaces_all_three_methods():
    class Mine(plugins.Gear, type="mine"):
        def selected(self, fish):
            return 0.8

        def legal(self, fish):
            return 1 - fish.size.share_above(90)

        def kept(self, fish, selective):
            return float(fish.clipped or not selective)

    assert check(Mine()) is None


def test_selectivity_applies_to_a_gear_with_its_own_selection():
    plugins.load_file(CASES / "traps.py")
    landed = tally(salmonsim.load(CASES / "selectivity.yaml"))("landed")
    assert landed == pytest.approx(500 * stats.norm.sf(45, 70, 7))


def test_a_size_limit_and_a_gears_own_maximum_make_a_slot():
    class Capped(plugins.Gear, type="capped"):
        def legal(self, fish):
            return 1 - fish.size.share_above(77)

    gear = {"type": "capped", "size_limit": "63 cm"}
    scenario = fished({"rate": 0.5, "gear": gear}, life_histories=LENGTHS)
    slot = stats.norm.cdf(1) - stats.norm.cdf(-1)
    assert wild_share(scenario, "landed") == pytest.approx(0.5 * slot)


@pytest.mark.parametrize(("limit", "binding"), [(63, 70), (77, 77)])
def test_the_longer_of_a_size_limit_and_a_gears_own_minimum_holds(limit, binding):
    class Large(plugins.Gear, type="large"):
        def legal(self, fish):
            return fish.size.share_above(70)

    gear = {"type": "large", "size_limit": f"{limit} cm"}
    scenario = fished({"rate": 0.5, "gear": gear}, life_histories=LENGTHS)
    assert wild_share(scenario, "landed") == pytest.approx(0.5 * stats.norm.sf(binding, 70, 7))


def test_mistakes_over_clips_apply_to_a_gear_with_its_own_retention():
    class Strict(plugins.Gear, type="strict"):
        def kept(self, fish, selective):
            return float(fish.clipped)

    gear = {"type": "strict", "clipped_released": 0.1, "unclipped_kept": 0.2}
    [ledger] = recorded(fished({"rate": 0.5, "gear": gear, "retention": "mark_selective"}))
    assert count(ledger, "landed", stock="Home") == pytest.approx(1e6 * 0.5 * 0.2)
    assert count(ledger, "landed", group="surrogate") == pytest.approx(1e5 * 0.5 * 0.9)


def read_selectivity(gear, fish):
    return fish.rate(gear.selectivity)


class Helpers:
    @staticmethod
    def read(gear, fish):
        return fish.rate(gear.selectivity)


HELPERS = Helpers()


def wrapped(method):
    return lambda self, fish: method(self, fish)


@pytest.mark.parametrize(
    "body",
    [
        {"selected": lambda self, fish: plugins.Gear.selected(self, fish)},
        {"selected": lambda self, fish: fish.rate(self.selectivity)},
        {"selected": lambda self, fish: fish.rate(dict(self)["selectivity"])},
        {"selected": lambda self, fish: read_selectivity(self, fish)},
        {"selected": lambda self, fish: Helpers.read(self, fish)},
        {"selected": lambda self, fish: self.helper(fish), "helper": read_selectivity},
        {
            "selected": lambda self, fish: fish.rate(self.mine),
            "mine": property(lambda self: self.selectivity),
        },
        {
            "selected": lambda self, fish: self.tool.read(self, fish),
            "tool": staticmethod(Helpers()),
        },
        {"selected": lambda self, fish: HELPERS.read(self, fish)},
        {"selected": wrapped(read_selectivity)},
        {"selected": functools.partialmethod(read_selectivity)},
        {"selected": lambda self, fish: 1.0, "helper": read_selectivity},
    ],
)
def test_selectivity_applies_once_however_a_gear_reads_it(body):
    type(plugins.Gear)("Mine", (plugins.Gear,), {**body, "__module__": __name__}, type="mine")
    scenario = fished({"rate": 0.5, "gear": {"type": "mine", "selectivity": 0.4}})
    assert wild_share(scenario, "landed") == pytest.approx(0.2)


def test_a_gear_that_waives_its_size_limit_on_some_dates_is_left_to_do_so():
    class Seasonal(plugins.Gear, type="seasonal"):
        def legal(self, fish):
            return super().legal(fish) if fish.month < 6 else 1.0

    fishery = {"rate": 0.5, "gear": {"type": "seasonal", "size_limit": "70 cm"}}
    for season, landed in (("May 1 - May 31", 0.25), ("Jul 1 - Jul 31", 0.5)):
        scenario = fished(fishery | {"season": season}, life_histories=LENGTHS)
        assert wild_share(scenario, "landed") == pytest.approx(landed)


@pytest.mark.parametrize(
    ("built_in", "keys"),
    [(Fixed, {"value": 0.8}), (Triangular, {"minimum": 0.6, "mode": 0.8, "maximum": 1})],
)
def test_a_distribution_with_its_own_quantiles_does_not_keep_its_parents_mean(built_in, keys):
    class Halved(built_in, type="halved"):
        def at(self, quantile):
            return super().at(quantile) / 2

    scenario = fished({"rate": {"type": "halved", **keys}})
    assert wild_share(scenario, "landed") == pytest.approx(0.4)


def test_a_curve_with_its_own_mean_is_not_given_its_parents_reference_points():
    class Flat(plugins.Recruitment.types()["ricker"], type="flat"):
        def mean(self, spawners, brood_year, initial):
            return np.full(spawners.shape, initial)

    for curve, rows in (("ricker", 1), ("flat", 0)):
        recruitment = {"type": curve, "alpha": 4, "beta": 1e-4}
        scenario = wild(natural_stocks={"Home": {"recruitment": recruitment}})
        assert len(salmonsim.run(scenario, expected=True).reference_points) == rows


def test_ocean_fishing_refuses_an_act_on_that_would_never_be_called():
    class Mine(OceanFishing, type="mine"):
        def act_on(self, cohort):
            cohort.die(0.5)

    assert "write a Gear" in refusal(wild, life_cycle=["survival", "mine", "maturation"])
