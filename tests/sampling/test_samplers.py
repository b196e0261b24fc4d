import numpy as np
import pytest

from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.core.fish import Group, MarkGroup, Origin
from salmonsim.sampling.aging import Aging
from salmonsim.sampling.samplers import RandomSample
from salmonsim.sampling.totals import Total

TAGGED = MarkGroup("Hatchery", "", Group.CFM, 0, Origin.HATCHERY, clipped=True, tagged=True)
REMAINDER = TAGGED._replace(group=Group.REMAINDER, clipped=False, tagged=False)
WILD = MarkGroup("Home", "", Group.WILD, -1, Origin.NATURAL, clipped=False, tagged=False)


def sample(fish, streams=EXPECTED, aging=None, **settings):
    draws = streams.named()
    counts = {kind: draws.whole(number) for kind, number in fish.items()}
    return RandomSample(**settings).sample(counts, 3, Aging(**aging or {}), draws)


@pytest.mark.parametrize(("fish", "examined"), [(0, 0), (4, 4), (50, 10), (1000, 100)])
def test_a_crew_takes_its_share_but_at_least_ten(fish, examined):
    assert (sample({WILD: fish}, Streams(size=5), rate=0.1).size == examined).all()


def test_remainder_and_natural_fish_look_alike_without_otoliths():
    fish = {TAGGED: 1000, REMAINDER: 3000, WILD: 6000}
    seen = sample(fish, rate=0.1, aging={"rate": 0.5})
    assert seen.tags == {TAGGED.tag: pytest.approx(100)}
    assert seen.unclipped_untagged == pytest.approx(900)
    assert seen.aged == {3: pytest.approx(150), 4: pytest.approx(300)}
    assert seen.aged_natural is None
    seen = sample(fish, rate=0.1, aging={"rate": 0.5, "otoliths": True})
    assert seen.aged_natural == {4: pytest.approx(300)}


def test_the_aged_subsample_has_the_same_minimum():
    seen = sample({WILD: 1000}, Streams(size=5), rate=0.1, aging={"rate": 0.01})
    assert (seen.aged[4] == 10).all()


def test_scales_are_misread_by_the_matrix():
    aging = {"read_as": {4: {3: 0.1, 4: 0.9}}}
    seen = sample({REMAINDER: 100, WILD: 1000}, rate=1, aging=aging)
    assert seen.aged == {3: pytest.approx(200), 4: pytest.approx(900)}


def test_an_undetected_tag_leaves_a_clipped_untagged_fish():
    seen = sample({TAGGED: 1000}, rate=1, tag_detection=0.9)
    assert (seen.tags[TAGGED.tag], seen.clipped_untagged) == pytest.approx((900, 100))


def petersen(n, total):
    recaptured = (n + 1) ** 2 / total - 1
    return (n + 1) ** 3 * (n - recaptured) / ((recaptured + 1) ** 2 * (recaptured + 2))


@pytest.mark.parametrize(
    ("settings", "variance"),
    [
        ("exact", 0),
        ("creel", 4 * 10_000),
        ({"type": "creel", "anglers": 0.1, "sport_share": "1/3"}, 9 * 10_000 / 3),
        ({"type": "cv", "cv": "20%"}, 2000**2),
        ("petersen", petersen(2000, 10_000)),
    ],
)
def test_each_estimate_of_a_total_has_its_variance(settings, variance):
    draws = Streams(size=20_000).named()
    estimate, _ = Total.choose(settings).estimate(
        draws.whole(10_000), draws.whole(2000), 0.2, draws
    )
    assert abs(estimate.mean() - 10_000) <= 4 * np.sqrt(variance / 20_000)
    assert estimate.var() == pytest.approx(variance, rel=4 * np.sqrt(2 / 20_000))


def test_a_total_is_never_below_the_fish_in_hand():
    draws = Streams(size=1000).named()
    total = Total.choose({"type": "cv", "cv": 1})
    assert total.estimate(draws.whole(100), draws.whole(60), 0.6, draws)[0].min() == 60
