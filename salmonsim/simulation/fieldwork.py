"""Sending crews out: from a year's ledger to the strata that analysts receive."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from typing import Any, cast

import numpy as np

from salmonsim.core.arrays import Array, Counts, add_to, add_up
from salmonsim.core.draws import Streams
from salmonsim.core.fish import ESCAPEMENT, Event, Fate, Group, MarkGroup
from salmonsim.entities.life_cycle import AFTER_FISHING
from salmonsim.entities.life_history import LifeHistory, Size
from salmonsim.estimators.estimates import Estimates
from salmonsim.sampling.aging import Aging
from salmonsim.sampling.observations import Kind, Observations, ReleaseRecord, Sample, Stratum
from salmonsim.sampling.samplers import NO_SURVEY, Sampler
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.ledger import Ledger

_ALL = slice(None)
#: What brought a stratum's fish there, its name and its watershed.
_StratumKey = tuple[Fate | Event, str, str | None]
_SURVEYED: dict[Kind, Fate | Event] = {Kind.SPAWNING: Event.SPAWNING, Kind.HATCHERY: Fate.HATCHERY}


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
    #: The day of the year on which the fish are measured.
    day: int = 0
    #: How its fish came there, where the kind does not tell.
    fate: Fate | None = None

    @property
    def stratum(self) -> _StratumKey:
        """The stratum's key among the ledger's entries."""
        return self.fate or _SURVEYED.get(self.kind, Fate.LANDED), self.name, self.watershed

    @cached_property
    def method(self) -> tuple[object, ...]:
        """Everything that decides which fish are examined."""
        settings = self.sampler.model_dump_json(exclude={"total"})
        aging = self.sampler.aging or self.aging
        tag_rate = self.tag_rate if aging.genotyping_rate else 0.0
        return *self.stratum, type(self.sampler), settings, aging.model_dump_json(), tag_rate


def surveys(scenario: Scenario) -> Iterator[Survey]:
    """Yield one survey for each fishery, spawning ground, hatchery and weir.

    In a watershed each has one for every ground, since each ground has its own natural stock.
    """
    tag_rate, grounds = scenario.marking.parentage_tag_rate.actual, scenario.spawning_grounds
    survey = partial(Survey, aging=scenario.aging, tag_rate=tag_rate, day=AFTER_FISHING)
    here = defaultdict(list)
    for (watershed, _), ground in grounds.items():
        here[watershed].append(ground)
    for name, fishery in scenario.fisheries.items():
        kind = scenario.kind_of(fishery.at[0])
        selective = fishery.is_selective(scenario.marking.alternative)
        season = fishery.open_season(kind, scenario.first_year)
        day = (season.start + season.end) // 2 if kind is Kind.OCEAN else AFTER_FISHING
        inland: list[str | None] = [ground for place in fishery.at for ground in here[place]]
        for where in inland or [None]:
            yield survey(name, kind, where, fishery.sampling, selective=selective, day=day)
    for (watershed, _), ground in grounds.items():
        sampler = scenario.river[watershed].spawning_survey or NO_SURVEY
        yield survey(ground, Kind.SPAWNING, ground, sampler)
    for name, watershed, run_type in sorted(scenario.reared):
        sampler = scenario.hatcheries[name].sampling
        yield survey(name, Kind.HATCHERY, grounds[watershed, run_type], sampler)
    for name, place in scenario.river.items():
        if weir := place.weir:
            for ground in here[name] or [name]:
                yield survey(f"{ground} weir", Kind.HATCHERY, ground, weir.sampling, fate=Fate.WEIR)


def release_records(
    scenario: Scenario, brood_years: Iterable[int], shares: Mapping[tuple[str, int], Array] = {}
) -> Iterator[ReleaseRecord]:
    """Yield what analysts believe was released, which assumes the typical shortfall of marks.

    `shares` gives the part of each hatchery's planned brood that it had the eggs for.
    """
    marking, selective = scenario.marking, scenario.selective
    for year in brood_years:
        for stock, hatchery in scenario.hatcheries.items():
            for name, release in hatchery.all_releases.items():
                rest = release.rest(year, selective)
                cfm = round(rest * release.target_rate(marking, year) * marking.achieved.typical())
                sizes = {**release.special_groups(year, selective), Group.CFM: cfm}
                share: Any = shares.get((stock, year), 1)
                tagged = {group: size * share for group, size in sizes.items()}
                clipped = marking.alternative.clips_remainder
                yield ReleaseRecord(stock, name, year, tagged, (rest - cfm) * share, clipped)


def blank_observations(scenario: Scenario, size: int) -> Observations:
    """Give what analysts know before any sample is taken."""
    years, ages = scenario.run_years, scenario.ages
    broods = range(years[0] - ages[-1], years.stop - ages[0])
    tag_rate = scenario.marking.parentage_tag_rate.belief
    genotyped = product(scenario.hatcheries, broods if tag_rate.rate else ())
    return Observations(
        size=size,
        ages=ages,
        hatcheries={
            name: scenario.spawning_grounds[w, run] for name, w, run in sorted(scenario.reared)
        },
        surrogates={name: stock.surrogate or "" for name, stock in scenario.natural_stocks.items()},
        selective=scenario.selective,
        releases=list(release_records(scenario, broods)),
        parentage=dict.fromkeys(genotyped, tag_rate),
    )


class Fieldwork:
    """Samples one year's fish. Programmes that survey a stratum alike share its sample."""

    def __init__(self, scenario: Scenario, ledger: Ledger, streams: Streams) -> None:
        self.year, self.streams, self._recruits = ledger.year, streams, ledger.reproduction.recruits
        self._scenario, self._release_shares = scenario, ledger.reproduction.release_share
        self._fish: dict[_StratumKey, dict[MarkGroup, Counts]] = defaultdict(dict)
        self._samples: dict[tuple[object, ...], Sample] = {}
        self._totals: dict[_StratumKey, Counts] = {}
        #: Those that were made from this year's samples alone, by estimator.
        self.estimates: dict[str, Estimates] = {}
        for (brood, what, place, by), rows in ledger.entries.items():
            if what is Fate.LANDED or what in ESCAPEMENT:
                ground = scenario.ground_of(brood.groups[0], place)
                name = f"{ground} weir" if what is Fate.WEIR else by or ground
                placed = what is Fate.WEIR or scenario.network.is_watershed(place)
                stratum = self._fish[what, name, ground if placed else None]
                for fish, count in zip(brood.groups, rows, strict=True):
                    add_to(stratum, fish, count)

    @classmethod
    def of(cls, scenario: Scenario, ledger: Ledger, streams: Streams) -> "Fieldwork":
        """Give the year's one set of samples, which managers may have had taken already."""
        if ledger.fieldwork is None:
            ledger.fieldwork = cls(scenario, ledger, streams)
        return cast(Fieldwork, ledger.fieldwork)

    def with_releases(self, known: Observations, keep: Array | slice = _ALL) -> Observations:
        """Correct this year's release records, where hatcheries ran short of broodstock."""
        if not self._release_shares:
            return known
        shares = {(stock, self.year): share[keep] for stock, share in self._release_shares.items()}
        new = {
            (r.stock, r.release): r for r in release_records(self._scenario, [self.year], shares)
        }
        releases = [
            new[r.stock, r.release] if r.brood_year == self.year else r for r in known.releases
        ]
        return replace(known, releases=releases)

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
        return {(c.stock, c.release): c.life_history for c in self._scenario.components}

    def _size(self, survey: Survey, fish: MarkGroup, age: int) -> Size | None:
        return self._histories[fish.stock, fish.release].size(age, survey.day)

    def _stratum(self, survey: Survey) -> Stratum:
        key, sampler = survey.stratum, survey.sampler
        if key not in self._totals:
            self._totals[key] = add_up(self._fish[key].values(), self.streams.size)
        fish, sample = self._totals[key], None
        # The streams of a spawning survey are named for its fishes' usual fate.
        stream = (Fate.SPAWNED, *key[1:]) if key[0] is Event.SPAWNING else key
        if sampler.rate == 0:
            total = variance = np.where(fish > 0, np.nan, 0.0)
        else:
            if (sample := self._samples.get(survey.method)) is None:
                draws = self.streams.named("sample", self.year, *stream)
                size_of = partial(self._size, survey)
                sample = sampler.sample(
                    self._fish[key], self.year, survey.aging, draws, survey.tag_rate, size_of
                )
                self._samples[survey.method] = sample
            draws = self.streams.named("total", self.year, *stream)
            total, variance = sampler.total.estimate(fish, sample.size, sampler.rate, draws)
        where = (survey.name, survey.kind, survey.watershed)
        return Stratum(*where, total, variance, sample, survey.selective)
