"""Plug-in harvest controls."""

import numpy as np
import pytest

import salmonsim
from salmonsim import InputError, plugins
from salmonsim.contracts import check
from tests.rivers import count, recorded, refusal, tally, wild


@pytest.fixture(autouse=True)
def _controls():
    class OddYears(plugins.HarvestControl, type="odd_years"):
        def quota(self, year):
            return 1000 if year % 2 else None

    class Surplus(plugins.HarvestControl, type="surplus"):
        goal: plugins.Count = 7000

        def allowed(self, forecast):
            return (1 - self.goal / np.maximum(forecast, 1)).clip(min=0)


def netted(control, place="Main", **changes):
    return wild(fisheries={"Net": {"at": place, "rate": 0.5, "control": control}}, **changes)


def planned(cap):
    limit = {"quantity": "exploitation_rate", "at_most": cap}
    return netted("rate", harvest_plans={"Plan": {"fisheries": ["Net"], "limits": [limit]}})


@pytest.mark.parametrize("place", ["Ocean", "Main", "Home"])
def test_a_controls_quota_holds_in_the_years_that_it_sets_one(place):
    ledgers = recorded(netted("odd_years", place, years=3))
    assert [count(year, "landed")[0] for year in ledgers] == pytest.approx([1000, 5000, 1000])


@pytest.mark.parametrize("place", ["Ocean", "Main", "Home"])
def test_a_controls_cap_holds_and_is_reported(place):
    data = salmonsim.run(netted("surplus", place), expected=True).dataset
    assert data.natural_origin_spawners.item() == pytest.approx(7000)
    assert (data.forecast.item(), data.allowed_rate.item()) == pytest.approx((10_000, 0.3))


def test_a_control_may_be_the_cap_of_a_plan():
    assert tally(planned({"type": "surplus", "goal": 8000}))("spawners") == pytest.approx(8000)
    assert "caps exploitation, not odd_years" in refusal(planned, cap="odd_years")


def test_a_subclass_may_change_a_built_in_control():
    class Half(plugins.HarvestControl.types()["quota"], type="half"):
        def quota(self, year):
            return super().quota(year) / 2

    assert tally(netted({"type": "half", "fish": 900}))("landed") == pytest.approx(450)


def test_a_control_that_limits_nothing_draws_a_warning():
    class Misnamed(plugins.HarvestControl, type="misnamed"):
        def limit(self, year):
            return 0

    [warning] = salmonsim.run(netted("misnamed"), expected=True).warnings
    assert "neither quota() nor allowed()" in warning
    assert salmonsim.run(netted("rate"), expected=True).warnings == []


def test_a_forecast_of_an_unknown_stock_is_named():
    class Lost(plugins.HarvestControl.types()["surplus"], type="lost"):
        def forecast(self, preseason):
            return preseason.escapement(["Hom"])

    with pytest.raises(InputError, match=r"'lost' .*did you mean 'Home'"):
        recorded(netted("lost"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["odd_years", "surplus"])
def test_both_kinds_of_control_keep_the_contract(name):
    assert check(plugins.HarvestControl.choose(name)) is None
