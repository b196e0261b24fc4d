"""Sending crews out: from a year's ledger to the strata that analysts receive."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import numpy as np

from salmonsim.core.arrays import Array, Counts, add_to, add_up
from salmonsim.core.draws import Streams
from salmonsim.core.fish import Fate, Fish
from salmonsim.entities.life_history import LifeHistory, Size
from salmonsim.sampling.aging import Aging
from salmonsim.sampling.observations import Kind, Observations, Sample, Stratum
from salmonsim.sampling.samplers import NO_SURVEY, Sampler
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.releases import release_records
from salmonsim.simulation.world import simulate


@dataclass(frozen=True)
class Survey:
    """The plan for one stratum."""

    name: str
    kind: Kind
    watershed: str | None
    sampler: Sampler
    aging: Aging
    selective: bool = False
    #: The share of hatchery fish that a genotype would assign.
    tag_rate: float = 0.0

    @property
    def stratum(self) -> tuple[Fate, str, str | None]:
        """The stratum's key among the ledger's fates."""
        fates = {Kind.SPAWNING: Fate.SPAWNED, Kind.HATCHERY: Fate.HATCHERY}
        return fates.get(self.kind, Fate.LANDED), self.name, self.watershed

    @cached_property
    def method(self) -> tuple[object, ...]:
        """Everything that decides which fish are examined."""
        settings = self.sampler.model_dump_json(exclude={"total"})
        aging = self.sampler.aging or self.aging
        tag_rate = self.tag_rate if aging.genotyping_rate else 0.0
        return *self.stratum, type(self.sampler), settings, aging.model_dump_json(), tag_rate


def surveys(scenario: Scenario) -> Iterator[Survey]:
    """Yield one survey for each fishery, spawning ground and hatchery.

    A terminal fishery has one in each of its watersheds, since each has its own natural stock.
    """
    aging, tag_rate = scenario.aging, scenario.marking.parentage_tag_rate.actual
    for name, fishery in scenario.fisheries.items():
        kind = scenario.kind_of(fishery.at[0])
        selective = fishery.is_selective(scenario.marking.alternative)
        for watershed in fishery.at if kind is Kind.TERMINAL else [None]:
            yield Survey(name, kind, watershed, fishery.sampling, aging, selective, tag_rate)
    for name in scenario.network.watersheds:
        sampler = scenario.river[name].spawning_survey or NO_SURVEY
        yield Survey(name, Kind.SPAWNING, name, sampler, aging, tag_rate=tag_rate)
    for name, hatchery in scenario.hatcheries.items():
        home, sampler = hatchery.watershed, hatchery.sampling
        yield Survey(name, Kind.HATCHERY, home, sampler, aging, tag_rate=tag_rate)


def blank_observations(scenario: Scenario, size: int) -> Observations:
    """Give what analysts know before any sample is taken."""
    years, ages = scenario.run_years, scenario.ages
    broods = range(years[0] - ages[-1], years.stop - ages[0])
    tag_rate = scenario.marking.parentage_tag_rate.belief
    genotyped = product(scenario.hatcheries, broods if tag_rate.rate else ())
    return Observations(
        size=size,
        ages=ages,
        hatcheries={name: hatchery.watershed for name, hatchery in scenario.hatcheries.items()},
        surrogates={name: stock.surrogate for name, stock in scenario.natural_stocks.items()},
        selective=scenario.selective,
        releases=list(release_records(scenario, broods)),
        parentage=dict.fromkeys(genotyped, tag_rate),
    )


def observe(scenario: Scenario, streams: Streams, keep: Array | None = None) -> Observations:
    """Simulate a block, and give all that analysts would know of the replicates to `keep`."""
    programme, years = list(surveys(scenario)), {}
    keep = np.arange(streams.size) if keep is None else keep
    for ledger in simulate(scenario, streams):
        if ledger.recorded:
            strata = Fieldwork(scenario, ledger, streams).observe(programme)
            years[ledger.year] = [stratum.pick(keep) for stratum in strata]
    return replace(blank_observations(scenario, len(keep)), years=years)


class Fieldwork:
    """Samples one year's fish. Programmes that survey a stratum alike share its sample."""

    def __init__(self, scenario: Scenario, ledger: Ledger, streams: Streams) -> None:
        self.year, self.streams, self._recruits = ledger.year, streams, ledger.recruits
        self._fish: dict[tuple[Fate, str, str | None], dict[Fish, Counts]] = defaultdict(dict)
        self._samples: dict[tuple[object, ...], Sample] = {}
        self._scenario = scenario
        watersheds = set(scenario.network.watersheds)
        for (fish, fate, place, by), count in ledger.fates.items():
            if fate in (Fate.LANDED, Fate.HATCHERY, Fate.SPAWNED):
                key = (fate, by or place, place if place in watersheds else None)
                add_to(self._fish[key], fish, count)
        self._totals: dict[tuple[Fate, str, str | None], Counts] = {}

    def observe(self, programme: Sequence[Survey]) -> list[Stratum]:
        return [self._stratum(survey) for survey in programme]

    def count_juveniles(self, scenario: Scenario) -> dict[str, Array]:
        """Estimate this year's brood of each natural stock that has a juvenile survey."""
        return {
            name: self._recruits[name]
            * self.streams.named("juveniles", self.year, name).lognormal(survey.cv)
            for name, stock in scenario.natural_stocks.items()
            if (survey := stock.juvenile_survey)
        }

    @cached_property
    def _histories(self) -> dict[tuple[str, str], LifeHistory]:
        return {(own.stock, own.release): own.life_history for own in self._scenario.lineages}

    def _size(self, survey: Survey, fish: Fish, age: int) -> Size | None:
        lengths = self._histories[fish.stock, fish.release].length
        return lengths[age] if lengths else None

    def _stratum(self, survey: Survey) -> Stratum:
        key, sampler = survey.stratum, survey.sampler
        if key not in self._totals:
            self._totals[key] = add_up(self._fish[key].values(), self.streams.size)
        fish, sample = self._totals[key], None
        if sampler.rate == 0:
            total = variance = np.where(fish > 0, np.nan, 0.0)
        else:
            if (sample := self._samples.get(survey.method)) is None:
                draws = self.streams.named("sample", self.year, *key)
                size_of = partial(self._size, survey)
                sample = sampler.sample(
                    self._fish[key], self.year, survey.aging, draws, survey.tag_rate, size_of
                )
                self._samples[survey.method] = sample
            draws = self.streams.named("total", self.year, *key)
            total, variance = sampler.total.estimate(fish, sample.size, sampler.rate, draws)
        where = (survey.name, survey.kind, survey.watershed)
        return Stratum(*where, total, variance, sample, survey.selective)
