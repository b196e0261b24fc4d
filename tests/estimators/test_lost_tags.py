"""Clipped fish that give no tag."""

import numpy as np
import pytest

import salmonsim
from salmonsim.core.draws import Streams
from salmonsim.estimators.expansion import TagWeights
from salmonsim.estimators.lost_tags import LostTags, gain_of
from salmonsim.runs.simulate import observe
from tests.estimators.test_moments import ALTERNATIVES, SURVEY, full_river
from tests.rivers import row

BOTH = ["moments", "joint"]
CLOSED = {name: {"other_stocks": "none"} for name in BOTH}
CARCASSES = {"Home": {"spawning_survey": {"tag_detection": 0.8}}}
FOREIGN = {"North": {"recruits": 1_000_000, "life_history": "fall", "clipped": 0.3}}
MISSED_AT_SEA = {"at": "Ocean", "rate": {"3-5": 0.5}, "sampling": {**SURVEY, "tag_detection": 0.9}}


def exact(scenario):
    results = salmonsim.run(scenario, expected=True, estimators=BOTH)
    middle = results.dataset.sel(year=4)
    for estimates in middle.estimate:
        np.testing.assert_allclose(estimates, middle.truth, rtol=1e-7, atol=1e-4)
    return " ".join(results.warnings)


def missing_at_sea(**changes):
    scenario = full_river(**changes).source.data
    return salmonsim.load({**scenario, "fisheries": {**scenario["fisheries"], "A": MISSED_AT_SEA}})


@ALTERNATIVES
def test_shed_and_missed_tags_are_made_good(alternative):
    exact(full_river(alternative, marking={"tag_loss": 0.1}, river=CARCASSES, estimators=CLOSED))


def test_shed_stealth_tags_are_not_counted_twice_with_otoliths_or_genotypes():
    marking = {"tag_loss": 0.1, "parentage_tag_rate": 0.9}
    for aging in ({"otoliths": True}, {"genotyping_rate": 0.5}):
        exact(full_river("AS2", marking=marking, aging=aging))


def test_tags_missed_at_sea_are_made_good_only_if_no_other_basin_is_there():
    assert exact(missing_at_sea(estimators=CLOSED)) == ""
    results = salmonsim.run(missing_at_sea(), expected=True)
    assert row(results, "Hatchery", "ocean_catch").rmee == pytest.approx(-0.1)
    assert any("cannot be told from other basins' fish" in line for line in results.warnings)


def test_other_basins_clipped_fish_are_not_taken_for_lost_tags():
    said = exact(full_river(other_stocks=FOREIGN, marking={"tag_loss": 0.1}, river=CARCASSES))
    assert "cannot be told from other basins' fish" in said


def test_a_false_declaration_of_no_other_stocks_is_named():
    scenario = full_river(other_stocks=FOREIGN, estimators=CLOSED)
    assert "(moments' other_stocks)" in " ".join(salmonsim.run(scenario, expected=True).warnings)


def test_chance_among_a_clipped_remainder_is_seldom_taken_for_a_loss():
    seen = observe(full_river("NS1", years=1), Streams(size=2000))
    strata = LostTags(seen.years[1], TagWeights.of(seen, 1), closed=True).strata
    changed = [np.mean(np.not_equal(gain_of(s.sample), 0)) for s in strata if s.sample]
    # Each stratum is tested twice, at a level of 0.13%.
    assert max(changed) < 0.01
