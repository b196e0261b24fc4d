"""Otoliths that are misread, and parentage tags."""

import numpy as np
import pytest

import salmonsim
from salmonsim.core.draws import Streams
from salmonsim.field_data.samples.estimates import Bootstrap, YearEstimates
from salmonsim.runs.simulate import observe
from tests.estimators.test_lost_tags import BOTH, exact
from tests.estimators.test_moments import ALTERNATIVES, full_river
from tests.rivers import river, row

GENES = {"marking": {"parentage_tag_rate": 0.9}, "aging": {"rate": 0.1, "genotyping_rate": 0.5}}
OTOLITHS = {"aging": {"rate": 0.5, "otoliths": True, "otolith_miss_rate": 0.1}}


@ALTERNATIVES
@pytest.mark.parametrize("design", [GENES, OTOLITHS], ids=["parentage", "otoliths"])
def test_expected_values_give_the_truth(alternative, design):
    assert exact(full_river(alternative, **design)) == ""


def test_parentage_with_no_cfm_tags_counts_the_hatchery_too():
    exact(full_river(**GENES | {"marking": {"cfm_rate": 0, "parentage_tag_rate": 0.9}}))


def test_a_mistaken_tag_rate_goes_straight_into_the_natural_run_and_is_named():
    marking = {"parentage_tag_rate": {"actual": 0.95, "believed": 0.96}}
    results = salmonsim.run(river(marking=marking, aging={"genotyping_rate": 1}), expected=True)
    assert row(results, "Home").mee == pytest.approx(675_000 * (1 - 0.95 / 0.96))
    assert any("parentage tag rate is what the analysts believe" in w for w in results.warnings)


@pytest.mark.parametrize("name", BOTH)
@pytest.mark.parametrize("method", ["parentage", "otoliths"])
@pytest.mark.parametrize("error", [0, 0.002])
def test_the_error_of_a_census_is_that_of_the_published_formula(name, method, error):
    """The hatchery share p has the variance p(1 - p·rate)/(n·rate), less p(1 - p)/n in a census."""
    found_rate, wanted = 0.9, 0.9 if method == "parentage" else 0.1
    belief = {"actual": wanted, "standard_error": error}
    marking, aging = {"parentage_tag_rate": belief}, {"genotyping_rate": 1}
    if method == "otoliths":
        marking, aging = {}, {"otoliths": True, "otolith_miss_rate": belief}
    scenario = river(marking={"cfm_rate": 0, **marking}, aging=aging)
    bootstrap = Bootstrap(observe(scenario, Streams()), Streams(size=4000))
    found = YearEstimates(scenario.estimator(name), bootstrap, 1).row(("Home", "escapement"))
    reared = 900_000
    variance = reared * (1 - found_rate) / found_rate + (reared * error / found_rate) ** 2
    assert found["se"] == pytest.approx(np.sqrt(variance), rel=4 / np.sqrt(2 * 4000))


@pytest.mark.slow
def test_parentage_brings_battle_creek_within_forty_percent():
    scenario = salmonsim.load(
        "central-valley", {"parentage_tag_rate": "95%", "genotyping_rate": "100%"}
    )
    results = salmonsim.run(scenario, replicates=1000, estimators=BOTH)
    assert all(row(results, "Battle Creek", estimator=name).mae_mean <= 0.4 for name in BOTH)
