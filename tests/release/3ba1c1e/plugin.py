"""A class of every kind, which between them touch all that plug-ins were offered."""

import calendar

import numpy as np

from salmonsim import plugins as p


class Lure(p.Gear, type="lure"):
    pull: p.Rate = 1

    def selected(self, fish: p.Encounter):
        assert fish.stock
        assert fish.age > 0
        assert isinstance(fish.year, int)
        return fish.rate(self.pull) * (0.5 if fish.place == "North" else 1.0)

    def kept(self, fish, selective):
        return float(fish.clipped or not selective)


class Slot(p.Gear, type="slot"):
    longest: p.Length = "80 cm"
    opens_in: p.Count = 1

    def selected(self, fish):
        assert 0 <= fish.day < 365
        assert fish.date.startswith(calendar.month_abbr[fish.month])
        return float(fish.month >= self.opens_in)

    def legal(self, fish):
        if fish.size is None:
            return 1.0
        assert fish.size.mean > fish.size.sd
        return 1 - fish.size.share_above(self.longest)


class Inherits(p.Gear, type="inherits"):
    """Leaves `selectivity` and `size_limit` to its base, and halves what each gives."""

    def selected(self, fish):
        return super().selected(fish) / 2

    def legal(self, fish):
        return super().legal(fish) / 2


class Reads(p.Gear, type="reads"):
    """Applies `selectivity` and `size_limit` itself, and halves what each gives."""

    def selected(self, fish):
        return fish.rate(self.selectivity) / 2

    def legal(self, fish):
        if self.size_limit is None:
            return 0.5
        return fish.size.share_above(self.size_limit) / 2


class Tired(p.ShakerMortality, type="tired"):
    def share_dying(self, fish):
        return 0.1 + 0.2 * fish.maturing


class Seals(p.Stage, type="seals"):
    """Takes only clipped fish, and a larger share of a larger mark group."""

    appetite: p.Rate = 0.3
    half_at: p.Number = 1000

    def act_on(self, cohort: p.Cohort):
        fish = cohort.fish
        assert fish.stock
        assert fish.group in p.Group
        assert isinstance(fish.brood_year + cohort.age, int)
        assert {fish.clipped, fish.tagged} <= {True, False}
        if not fish.clipped:
            return
        before = cohort.count
        assert before.shape == (cohort.draws.size,)
        share = cohort.rate(self.appetite, "seals") * before / (before + self.half_at)
        cohort.die(share, "seals")
        assert (cohort.count <= before).all()
        # Where 50 deaths are expected, chance never spares them all.
        assert (cohort.count < before)[before * share > 50].all()


class Ceiling(p.Recruitment, type="ceiling"):
    each: p.Number = 100

    def mean(self, spawners, brood_year, initial):
        assert isinstance(brood_year, int)
        return np.minimum(self.each * spawners, initial)


class Coin(p.Sampler, type="coin"):
    def select(self, classes, draws: p.Draws):
        assert np.isfinite(draws.normal()).all()
        assert np.all(draws.lognormal(0.1) > 0)
        assert np.allclose(sum(draws.split(classes[-1], [1, 1])), classes[-1])
        assert not np.any(draws.subsample(classes, draws.whole(0)))
        return [draws.binomial(fish, self.rate) for fish in classes]


class NoJacks(p.BiasedSampler, type="no_jacks"):
    def select_fish(self, classes, draws):
        return [draws.binomial(group.fish, self._chance(group)) for group in classes]

    def _chance(self, group: p.FishClass):
        assert {group.clipped, group.tagged} <= {True, False}
        assert group.size is None or group.size.mean > group.size.sd
        return self.rate if group.age > 2 else 0.0


class ClippedFirst(p.Broodstock, type="clipped_first"):
    def take(self, needed, unclipped, clipped):
        clipped_taken = np.minimum(needed, clipped / 20)
        return np.minimum(needed - clipped_taken, unclipped / 50), clipped_taken


class Volunteers(ClippedFirst, type="volunteers"):
    fetches = False


class LastYear(p.Forecast, type="last_year"):
    trusted: p.Fraction = 1

    def memory(self):
        return 1

    def predict(self, estimates, observations, year):
        assert max(estimates) == year - 1
        latest: p.Estimates = estimates[year - 1]
        stocks = [*observations.hatcheries, *observations.surrogates]
        return {
            stock: self.trusted * np.nan_to_num(latest[stock, "production"]) for stock in stocks
        }


class Rough(p.Total, type="rough"):
    give_or_take: p.Count = 5

    def variance(self, total, sampled, rate):
        return np.where(total > 0, self.give_or_take**2, 0.0)


class Even(p.Distribution, type="even"):
    most: p.Fraction

    def at(self, quantile):
        return self.most * quantile


class Tags(p.Estimator, type="tags"):
    """Expands each hatchery's constant fraction of tags, and has no word on natural fish."""

    def redrawn(self, draws):
        assert draws.size > 0
        return self

    def estimate(self, observations: p.Observations, year):
        _inspect(observations, year)
        strata = [stratum for stratum in observations.years[year] if stratum.sample]
        estimates = p.Estimates(observations)
        for stock, watershed in observations.hatcheries.items():
            fish = np.zeros(observations.size)
            for release in observations.releases_in(year):
                if release.stock == stock:
                    fish = fish + _expanded(release, strata)
            estimates.set_clipped((stock, "production"), fish)
            estimates.intervals[stock, "production"] = (fish / 2, fish * 2)
            estimates.remark((stock, "production"), "counts no special groups")
            estimates[stock, "escapement"] = fish / 2
            estimates.standard_errors[stock, "escapement"] = fish / 10
            estimates.hatchery_share[watershed] = np.full(observations.size, 0.5)
            estimates.share_errors[watershed] = np.full(observations.size, 0.1)
        for stock in observations.surrogates:
            estimates.explain(stock, "has no tags")
        return estimates


def _expanded(release: p.ReleaseRecord, strata):
    tag = release.tag(p.Group.CFM)
    assert tag == p.Tag(release.stock, release.release, p.Group.CFM, release.brood_year)
    assert release.remainder_clipped in (True, False)
    tagged = release.tagged.get(p.Group.CFM, 0)
    weight = (tagged + release.remainder) / np.maximum(tagged, 1)
    return weight * sum(stratum.expansion * stratum.sample.tags.get(tag, 0) for stratum in strata)


def _inspect(observations, year):
    assert observations.selective in (True, False)
    assert len(observations.releases) >= len(observations.releases_in(year))
    for (hatchery, _brood_year), belief in observations.parentage.items():
        assert hatchery in observations.hatcheries
        _inspect_belief(belief)
    for stratum in observations.years[year]:
        _inspect_stratum(stratum)
        if stratum.sample is not None:
            _inspect_sample(stratum.sample, observations.ages, year)


def _inspect_belief(belief: p.Belief):
    assert np.all((belief.rate >= 0) & (belief.rate <= 1))
    assert np.all(belief.standard_error >= 0)


def _inspect_stratum(stratum: p.Stratum):
    downstream = (p.Kind.OCEAN, p.Kind.MAINSTEM)
    upstream = (p.Kind.TERMINAL, p.Kind.SPAWNING, p.Kind.HATCHERY)
    assert stratum.name
    assert stratum.kind in (downstream if stratum.watershed is None else upstream)
    assert stratum.selective in (True, False)
    assert stratum.total.shape == stratum.variance.shape


def _inspect_sample(sample: p.Sample, ages, year):
    untagged = sample.clipped_untagged + sample.unclipped_untagged
    assert np.allclose(sum(sample.tags.values()) + untagged, sample.size)
    for tag in sample.tags:
        assert tag.stock
        assert isinstance(tag.release, str)
        assert tag.group in p.Group
        assert year - tag.brood_year in ages
    for by_age in (sample.aged, sample.aged_natural or {}):
        assert _are_counts(*by_age.values())
    for read_as in (sample.misreading or {}).values():
        assert np.isclose(sum(read_as.values()), 1)
    _inspect_belief(sample.otolith_miss_rate)
    if sample.genotypes is not None:
        _inspect_genotypes(sample.genotypes)


def _inspect_genotypes(genotypes: p.Genotypes):
    assert np.allclose(sum(genotypes.assigned.values()) + genotypes.unassigned, genotypes.size)
    assert _are_counts(genotypes.failed, *genotypes.unassigned_aged.values())


def _are_counts(*vectors):
    return all(vector.ndim == 1 and (vector >= 0).all() for vector in vectors)
