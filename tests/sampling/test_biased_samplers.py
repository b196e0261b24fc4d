"""Samplers that see each class's age, length and marks."""

import numpy as np
import pytest
from scipy import stats

from salmonsim.contracts.suite import check
from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.core.errors import InputError
from salmonsim.core.fish import Group, MarkGroup, Origin
from salmonsim.entities.life_history import Size
from salmonsim.sampling.aging import Aging
from salmonsim.sampling.samplers import BiasedSampler, Sampler

TAGGED = MarkGroup("Hatchery", "", Group.CFM, 0, Origin.HATCHERY, clipped=True, tagged=True)
JACK = MarkGroup("Home", "", Group.WILD, 1, Origin.NATURAL, clipped=False, tagged=False)
OLD = JACK._replace(brood_year=-1)
#: At 20 cm a doubling, ages 2, 3 and 4 are found in the ratio 1 : 2 : 4.
SIZES = {age: Size(mean=f"{10 + 20 * age} cm", sd="5 cm") for age in (2, 3, 4)}


def sample(sampler, fish, streams=EXPECTED, sizes=SIZES, aging_rate=1.0):
    draws = streams.named()
    counts = {kind: draws.whole(number) for kind, number in fish.items()}
    aging = Aging(rate=aging_rate)
    return sampler.sample(counts, 3, aging, draws, size_of=lambda _, age: sizes.get(age))


def carcass(rate):
    return Sampler.choose({"type": "carcass", "rate": rate, "doubles_every": "20 cm"})


def test_a_carcass_survey_takes_its_share_but_favours_large_fish():
    seen = sample(carcass(0.07), {JACK: 1000, TAGGED: 1000, OLD: 1000}, aging_rate=0.5)
    assert (seen.size, seen.tags[TAGGED.tag]) == pytest.approx((210, 60))
    assert seen.aged == {2: pytest.approx(15), 4: pytest.approx(60)}


def test_the_spread_of_lengths_counts():
    sizes = {2: Size(mean="50 cm", sd="0 cm"), 4: Size(mean="50 cm", sd="15 cm")}
    seen = sample(carcass(0.1), {JACK: 1000, OLD: 1000}, sizes=sizes)
    odds = stats.norm(0, 15).expect(lambda cm: 2 ** (cm / 20), lb=-200, ub=200)
    assert seen.aged[4] / seen.aged[2] == pytest.approx(odds)


@pytest.mark.parametrize(("rate", "jacks"), [(0.8, 600), (1, 1000)])
def test_no_fish_is_found_twice(rate, jacks):
    seen = sample(carcass(rate), {JACK: 1000, OLD: 1000})
    assert seen.aged == {2: pytest.approx(jacks), 4: pytest.approx(1000)}


def test_draws_scatter_as_binomials_around_the_expected_values():
    seen = sample(carcass(0.1), {JACK: 1000, OLD: 1000}, Streams(size=10_000))
    assert (seen.aged[2] + seen.aged[4] == seen.size).all()
    for age, chance in ((2, 0.04), (4, 0.16)):
        variance = 1000 * chance * (1 - chance)
        assert abs(seen.aged[age].mean() - 1000 * chance) < 4.5 * np.sqrt(variance / 10_000)
        assert seen.aged[age].var() == pytest.approx(variance, rel=4.5 * np.sqrt(2 / 10_000))


@pytest.mark.parametrize("fish", [{}, {JACK: 0}, {JACK: 3, OLD: 4}])
def test_a_handful_of_carcasses_is_examined_whole(fish):
    assert (sample(carcass(0.1), fish, Streams(size=50)).size == sum(fish.values())).all()


def test_a_carcass_survey_needs_lengths():
    with pytest.raises(InputError, match="needs a length at each age"):
        sample(carcass(0.1), {JACK: 100}, sizes={})


def test_a_carcass_survey_keeps_the_contract_of_a_sampler():
    check(carcass(0.2))


class NoJacks(BiasedSampler):
    extra: int = 0

    def select_fish(self, classes, draws):
        return [own.fish * (own.size.mean > 60 and not own.clipped) + self.extra for own in classes]


def test_a_plug_in_sees_the_fish_and_only_those_that_it_took_are_aged():
    fish = {JACK: 500, TAGGED: 500, OLD: 500}
    seen = sample(NoJacks(rate=1), fish, Streams(size=20), aging_rate=0.1)
    assert (seen.size == 500).all()
    assert (seen.aged[4] == 50).all()
    assert not seen.aged[2].any()
    with pytest.raises(InputError, match="impossible counts"):
        sample(NoJacks(rate=1, extra=1), fish, Streams(size=20))
