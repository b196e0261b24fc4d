"""Parentage tags and otolith errors, against their closed forms."""

import numpy as np
import pytest

from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.core.errors import InputError
from salmonsim.core.fish import Group, MarkGroup, Origin
from salmonsim.entities.marking import Marking
from salmonsim.runs.simulate import observe
from salmonsim.sampling.aging import Aging
from salmonsim.sampling.observations import Belief
from salmonsim.sampling.samplers import RandomSample
from salmonsim.scenario.file import load

TAGGED = MarkGroup("Upper", "", Group.CFM, 0, Origin.HATCHERY, clipped=True, tagged=True)
UPPER = TAGGED._replace(group=Group.REMAINDER, clipped=False, tagged=False)
LOWER = UPPER._replace(stock="Lower", brood_year=-1)
WILD = MarkGroup("Home", "", Group.WILD, -1, Origin.NATURAL, clipped=False, tagged=False)
FISH = {TAGGED: 2000, UPPER: 5000, LOWER: 2000, WILD: 1000}


def sample(fish, tag_rate=0.0, streams=EXPECTED, rate=0.1, **aging):
    draws = streams.named()
    counts = {kind: draws.whole(number) for kind, number in fish.items()}
    return RandomSample(rate=rate).sample(counts, 3, Aging.parse(aging), draws, tag_rate)


def test_a_programme_needs_no_keys():
    marking = Marking()
    assert (marking.cfm_rate.at(2030), marking.parentage_tag_rate.belief) == (0, Belief(0, 0))


def test_genotypes_assign_the_tagged_share_of_each_brood():
    seen = sample(FISH, 0.9, genotyping_rate=0.5, genotype_failure=0.2).genotypes
    assert (seen.failed, seen.size) == pytest.approx((80, 320))
    assert seen.assigned == {("Upper", 0): pytest.approx(180), ("Lower", -1): pytest.approx(72)}
    assert seen.unassigned == pytest.approx(20 + 8 + 40)
    assert seen.unassigned_aged == {3: pytest.approx(20), 4: pytest.approx(48)}


def test_the_unassigned_fish_are_aged_with_the_readers_error_or_not_at_all():
    misread = sample(FISH, 1.0, genotyping_rate=1, read_as={4: {3: 0.1, 4: 0.9}}).genotypes
    assert misread.unassigned_aged == {3: pytest.approx(10), 4: pytest.approx(90)}
    draws = EXPECTED.named()
    unread = Aging(rate=0, genotyping_rate=1).examine(
        {(4, ""): draws.whole(50)}, draws.whole(50), 3, 1.0, draws
    )
    assert (unread[2].unassigned, unread[2].unassigned_aged) == (50, {})


def test_the_hatchery_share_has_the_published_variance():
    replicates, fish = 20_000, {UPPER: 700_000, WILD: 300_000}
    seen = sample(fish, 0.8, Streams(size=replicates), 0.001, genotyping_rate=0.2).genotypes
    share, variance = seen.assigned["Upper", 0] / (200 * 0.8), 0.7 * (1 - 0.7 * 0.8) / (200 * 0.8)
    assert (seen.size == 200).all()
    assert abs(share.mean() - 0.7) < 4.5 * np.sqrt(variance / replicates)
    assert share.var() == pytest.approx(variance, rel=4.5 * np.sqrt(2 / replicates))


def test_scales_otoliths_and_genotypes_come_from_the_same_fish():
    seen = sample(FISH, 1.0, Streams(size=200), genotyping_rate=1, otoliths=True)
    assert (seen.genotypes.assigned["Upper", 0] == seen.aged[3]).all()
    assert (seen.genotypes.unassigned == seen.aged_natural[4]).all()
    assert (seen.pick(np.array([7])).genotypes.size == seen.unclipped_untagged[7]).all()


def test_a_missed_otolith_mark_makes_a_hatchery_fish_look_natural():
    misses = {"actual": "5%", "believed": "4%", "standard_error": "1%"}
    seen = sample(FISH, otoliths=True, otolith_miss_rate=misses)
    assert seen.aged_natural == {3: pytest.approx(25), 4: pytest.approx(100 + 10)}
    assert seen.aged == {3: pytest.approx(500), 4: pytest.approx(300)}
    assert seen.otolith_miss_rate == Belief(0.04, 0.01)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (95, "parentage_tag_rate"),
        ({"believed": "95%"}, "actual: is missing"),
        ({"actual": "95%", "belived": "96%"}, "believed"),
    ],
)
def test_a_bad_tag_rate_is_named(given, message):
    with pytest.raises(InputError, match=message):
        Marking.parse({"parentage_tag_rate": given})


def test_analysts_get_only_the_believed_rate_and_the_fish_are_unchanged():
    plain = load("central-valley")
    rate = {"actual": "95%", "believed": "96%", "standard_error": "1%"}
    genetic = plain.vary({"parentage_tag_rate": rate, "genotyping_rate": "100%"})
    before, after = (observe(scenario, Streams(size=3)) for scenario in (plain, genetic))
    assert not before.parentage
    assert after.parentage == dict.fromkeys(after.broods, Belief(0.96, 0.01))
    for old, new in zip(before.years[1], after.years[1], strict=True):
        if old.sample:
            assert old.sample.genotypes is None
            assert (new.total == old.total).all()
            assert (new.sample.genotypes.size == old.sample.unclipped_untagged).all()
