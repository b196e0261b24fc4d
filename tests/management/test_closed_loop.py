"""Plans that are steered by the programme's own estimates."""

import numpy as np
import pytest

from salmonsim import plugins
from salmonsim.core.draws import Streams
from salmonsim.estimators.estimates import Estimates
from salmonsim.sampling.observations import Observations
from tests.rivers import CENSUS, count, fished, recorded

GOOD_AND_BAD = {"fall": {"survival": [0.002, 0.01, 0.02]}}


def steered(forecast, floor=6000, histories=GOOD_AND_BAD, years=7, **changes):
    limit = {"quantity": "natural_origin_spawners", "stocks": "Home", "at_least": floor}
    plan = {"fisheries": "A", "limits": [limit], "forecast": forecast}
    changes = {"marking": {"cfm_rate": 1}, "life_histories": histories, "years": years, **changes}
    return fished({"rate": 0.9}, harvest_plans={"Plan": plan}, **changes)


def production(ledger, stock):
    return count(ledger, "landed", stock=stock) + count(ledger, "spawned", stock=stock)


def test_with_every_fish_tagged_and_a_census_estimates_steer_as_the_truth_would():
    truths = {}

    class Told(plugins.Forecast, type="told"):
        def predict(self, estimates, observations, year):
            return {"Home": np.mean([truths[past] for past in range(year - 3, year)], axis=0)}

    tagged = {"natural_stocks": {"Home": {"tagged": 1_000_000, "surrogate": "Home"}}}
    by_estimates = recorded(steered("recent_mean", **tagged), Streams(size=40))
    truths |= {ledger.year: production(ledger, "Home") for ledger in by_estimates}
    by_truth = recorded(steered("told", **tagged), Streams(size=40))
    for first, second in zip(by_estimates, by_truth, strict=True):
        assert (count(first, "landed") == count(second, "landed")).all()
    forecast = np.mean([truths[year] for year in (4, 5, 6)], axis=0)
    rate = (1 - 6000 / forecast).clip(0, 0.9)
    assert by_estimates[-1].forecasts["Plan"].allowed_rate == pytest.approx(rate, abs=0.002)


def test_the_plain_forecast_serves_until_there_are_enough_years():
    plain, informed = (recorded(steered(f), Streams(size=9)) for f in ("plain", "recent_mean"))
    same = [(a.effort["A"] == b.effort["A"]).all() for a, b in zip(plain, informed, strict=True)]
    assert same == [True] * 3 + [False] * 4


def test_a_forecast_sees_only_estimates_and_observations_of_earlier_years():
    seen = []

    class Nosy(plugins.Forecast, type="nosy"):
        def predict(self, estimates, observations, year):
            assert isinstance(observations, Observations)
            assert all(isinstance(one, Estimates) for one in estimates.values())
            seen.append((year, max(estimates), max(observations.years)))
            return {}

    recorded(steered("nosy", years=5))
    assert seen == [(4, 3, 3), (5, 4, 4)]


def test_a_stock_with_no_estimate_is_taken_to_be_of_its_usual_size():
    unseen = {
        "river": {"Home": {"spawning_survey": {"rate": 0}}, "Away": {"spawning_survey": CENSUS}}
    }
    last = recorded(steered("recent_mean", **unseen), Streams(size=20))[-1]
    assert last.forecasts["Plan"].fish == pytest.approx(1e6 * 0.032 / 3)


def test_siblings_foresee_a_strong_brood_from_its_youngest_spawners():
    survival = {2: {"by_year": {1: 0.02, 7: 0.06}}, 3: 0.5}
    history = {"fall": {"ages": "2-3", "survival": survival, "maturation": {2: 0.1}}}
    cap = {"quantity": "exploitation_rate", "at_most": 0.5}
    plan = {"fisheries": "A", "limits": [cap], "forecast": "siblings"}
    scenario = fished(
        {"rate": {3: 0.2}}, harvest_plans={"Plan": plan}, life_histories=history, years=8
    )
    forecasts = [ledger.forecasts["Plan"].fish.item() for ledger in recorded(scenario)]
    # Jacks are taken at their mean rates. Three times as many in year 7 treble year 8's adults.
    assert forecasts[5:] == pytest.approx([4000 + 18_000, 12_000 + 18_000, 12_000 + 54_000])


def test_a_stock_that_was_absent_at_first_is_forecast_once_it_comes():
    new = {"Home": {"recruits": {"by_year": {-9: 0, 0: 1_000_000}}}}
    last = recorded(
        steered("recent_mean", histories={"fall": {"survival": 0.01}}, natural_stocks=new)
    )[-1]
    assert count(last, "spawned", stock="Home") == pytest.approx(6000)
