"""A class of every kind, which between them touch all that plug-ins were offered."""

import numpy as np

from salmonsim import plugins as p


class Slot(p.Gear, type="slot"):
    longest: p.Length = "90 cm"
    pull: p.Rate = 1

    def selected(self, fish: p.Encounter):
        assert fish.stock
        assert fish.age > 0
        assert isinstance(fish.year, int)
        return fish.rate(self.pull)

    def legal(self, fish):
        assert fish.size.mean > fish.size.sd
        return 1 - fish.size.share_above(self.longest)

    def kept(self, fish, selective):
        return float(fish.clipped or not selective)


class Tired(p.ShakerMortality, type="tired"):
    def share_dying(self, fish):
        return 0.1 + 0.2 * fish.maturing


class Seals(p.Stage, type="seals"):
    appetite: p.Rate = 0.1

    def act_on(self, cohort: p.Cohort):
        fish = cohort.fish
        assert fish.stock
        assert fish.group in p.Group
        assert fish.brood_year + cohort.age > -99
        assert {fish.clipped, fish.tagged} <= {True, False}
        assert cohort.count.shape == (cohort.draws.size,)
        cohort.die(cohort.rate(self.appetite, "seals"), "seals")


class Ceiling(p.Recruitment, type="ceiling"):
    each: p.Number = 100

    def mean(self, spawners, brood_year, initial):
        return np.minimum(self.each * spawners, initial)


class Coin(p.Sampler, type="coin"):
    def select(self, classes, draws: p.Draws):
        draws.normal(), draws.lognormal(0.1), draws.split(classes[-1], [1, 1])
        draws.subsample(classes, draws.whole(0))
        return [draws.binomial(fish, self.rate) for fish in classes]


class Rough(p.Total, type="rough"):
    give_or_take: p.Count = 5

    def variance(self, total, sampled, rate):
        return np.where(total > 0, self.give_or_take**2, 0.0)


class Even(p.Distribution, type="even"):
    most: p.Fraction

    def at(self, quantile):
        return self.most * quantile


class Tags(p.Estimator, type="tags"):
    def redrawn(self, draws):
        return self

    def estimate(self, observations: p.Observations, year):
        estimates = p.Estimates(observations)
        assert observations.ages
        assert observations.releases
        assert observations.selective is not None
        for stock in observations.hatcheries:
            fish = np.zeros(observations.size)
            for release in observations.releases_in(year):
                if release.stock == stock:
                    fish = fish + self._expanded(release, observations.years[year])
            estimates.set_clipped((stock, "production"), fish)
        for stock in observations.surrogates:
            estimates.explain(stock, "has no tags")
        assert not (estimates.intervals)
        assert not (estimates.standard_errors)
        assert not (estimates.hatchery_share)
        return estimates

    def _expanded(self, release: p.ReleaseRecord, strata):
        tag = release.tag(p.Group.CFM)
        assert tag == p.Tag(release.stock, release.release, p.Group.CFM, release.brood_year)
        assert not release.remainder_clipped
        weight = 1 + release.remainder / release.tagged[p.Group.CFM]
        return weight * sum(_tags(stratum, tag) for stratum in strata if stratum.sample)


def _tags(stratum: p.Stratum, tag):
    sample: p.Sample = stratum.sample
    assert stratum.name
    assert stratum.kind in p.Kind
    assert stratum.selective in (True, False)
    assert (stratum.watershed is None) == (stratum.kind in (p.Kind.OCEAN, p.Kind.MAINSTEM))
    assert stratum.total.shape == stratum.variance.shape
    assert (sample.clipped_untagged + sample.unclipped_untagged <= sample.size + 1e-9).all()
    assert sample.aged_natural is None
    assert sample.misreading is None
    assert sample.aged is not None
    return stratum.expansion * sample.tags.get(tag, 0)
