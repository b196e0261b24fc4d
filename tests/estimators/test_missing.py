"""With something missing, an estimator gives what it can, and says why not the rest."""

from dataclasses import replace

import numpy as np
import pytest

import salmonsim
from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.estimators import Joint, Moments, Reconstruction
from salmonsim.estimators.estimates import PARTS
from salmonsim.runs.simulate import observe
from tests.estimators.test_moments import ALTERNATIVES, full_river
from tests.rivers import river, row

BOTH = pytest.mark.parametrize("method", [Moments, Joint])
NO_TAGS = {"Hatchery": {"release": {"surrogate": 0, "stealth": 0}, "intake": {"hatchery": 0.6}}}
INLAND = ("terminal_catch", "escapement")


def seen_and_true(scenario):
    truth = salmonsim.run(scenario, expected=True).dataset.truth.sel(year=4)
    return observe(scenario, EXPECTED), truth


def check(estimates, truth, given):
    """Only the `given` parts of each stock are estimated, rightly; the others have a reason."""
    for stock, parts in given.items():
        for part in (*PARTS, "production"):
            if part in parts:
                true = truth.sel(stock=stock, quantity=part).item()
                assert estimates[stock, part] == pytest.approx([true], rel=1e-6), (stock, part)
            else:
                assert np.isnan(estimates[stock, part]).all(), (stock, part)
                assert estimates.notes[stock, part]


EVERYTHING = (*PARTS, "production")


@BOTH
def test_with_no_surrogate_group_the_cfm_tags_stand_in_and_it_says_so(method):
    seen, truth = seen_and_true(full_river(hatcheries=NO_TAGS))
    found = method().apply(seen, 4)
    check(found, truth, {"Home": EVERYTHING, "Hatchery": EVERYTHING})
    assert "CFM tags stand in" in found.notes["Home", "production"]


@BOTH
def test_a_stock_that_names_no_surrogate_still_has_its_run(method):
    scenario = full_river(natural_stocks={"Away": {"recruits": 9000, "surrogate": "Hatchery"}})
    seen, truth = seen_and_true(scenario)
    found = method().apply(replace(seen, surrogates={"Away": "", "Home": "Hatchery"}), 4)
    check(found, truth, {"Away": INLAND, "Home": EVERYTHING, "Hatchery": EVERYTHING})
    assert "names no surrogate" in found.notes["Away", "production"]
    assert "leaves out Away" in found.notes["All natural", "production"]


@pytest.mark.parametrize("method", [Moments, Joint, Reconstruction])
def test_a_wild_river_needs_no_hatchery(method):
    empty = {"Hatchery": {"release": {"total": 0, "surrogate": 0, "stealth": 0}}}
    seen, truth = seen_and_true(full_river(hatcheries=empty))
    strata = [stratum for stratum in seen.years[4] if stratum.kind != "hatchery"]
    seen = replace(seen, hatcheries={}, releases=[], surrogates={"Home": ""}, years={4: strata})
    if method is Reconstruction:
        check(method().apply(seen, 4), truth, {"Home": EVERYTHING})
    else:
        check(method().apply(seen, 4), truth, {"Home": (*INLAND, "mainstem_catch")})
        check(method(other_stocks="none").apply(seen, 4), truth, {"Home": EVERYTHING})


@BOTH
@pytest.mark.parametrize(
    ("alternative", "otoliths", "given"),
    [
        ("NS2", False, ()),
        ("NS2", True, (*INLAND, "mainstem_catch")),
        ("NS1", False, (*INLAND, "mainstem_catch")),
    ],
)
def test_with_no_tags_at_all(method, alternative, otoliths, given):
    scenario = full_river(
        alternative, marking={"cfm_rate": 0}, hatcheries=NO_TAGS, aging={"otoliths": otoliths}
    )
    seen, truth = seen_and_true(scenario)
    check(method().apply(seen, 4), truth, {"Home": given, "Hatchery": given})


@BOTH
@pytest.mark.parametrize(
    ("alternative", "rules", "home", "hatchery"),
    [
        ("AS1", [None] * 3, EVERYTHING, EVERYTHING),
        ("AS2", [None] * 3, PARTS[:3], PARTS[:3]),
        ("NS1", [None, None, "mark_selective"], (*INLAND, "mainstem_catch"), EVERYTHING),
    ],
)
def test_with_no_stealth_fish(method, alternative, rules, home, hatchery):
    seen, truth = seen_and_true(full_river(alternative, rules, hatcheries=NO_TAGS))
    found = method().apply(seen, 4)
    check(found, truth, {"Home": home, "Hatchery": hatchery})
    assert np.isnan(found["Home", "escapement_loss"]).all()


@pytest.mark.parametrize("method", [Moments, Joint, Reconstruction])
def test_with_no_survey_nothing_is_zero(method):
    seen, truth = seen_and_true(full_river())
    blank = np.array([np.nan])
    strata = [replace(s, sample=None, total=blank, variance=blank) for s in seen.years[4]]
    found = method().apply(replace(seen, years={4: strata}), 4)
    check(found, truth, dict.fromkeys(found.stocks, ()))


@BOTH
@ALTERNATIVES
def test_release_records_may_differ_between_replicates(method, alternative):
    seen, scales = observe(full_river(alternative), Streams(size=3)), np.array([1, 1.25, 0])

    def with_tags(scale):
        records = [
            replace(
                r,
                tagged={g: n * scale for g, n in r.tagged.items()},
                remainder=r.remainder + 0 * scale,
            )
            for r in seen.releases
        ]
        return method().apply(replace(seen, releases=records), 4)

    together = with_tags(scales)
    if method is Moments:
        np.testing.assert_allclose(together.values[..., 1], with_tags(1.25).values[..., 1])
    assert together["Hatchery", "production"][:2] == pytest.approx(
        [with_tags(scale)["Hatchery", "production"][at] for at, scale in enumerate((1, 1.25))],
        rel=0.02,
    )


@pytest.mark.parametrize("name", ["moments", "joint", "reconstruction"])
def test_a_weir_on_a_reach_has_no_spawners_but_its_fish_are_counted(name):
    scenario = river(
        marking={"alternative": "NS1"},
        river={"Main": {"weir": {"removes": "clipped", "efficiency": 1}}},
        estimators={"reconstruction": {"with_hatchery": 0}},
    )
    results = salmonsim.run(scenario, expected=True, estimators=name)
    assert row(results, "All hatchery", estimator=name).estimate_mean == pytest.approx(1e6)
