"""A design's work in a year, item by item and place by place, and what it costs."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from salmonsim.core.arrays import Array
from salmonsim.core.errors import Problem, unknown
from salmonsim.sampling.observations import Kind
from salmonsim.sampling.totals import GivenCV
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import Survey, surveys
from salmonsim.studies.prices import ITEMS, Prices

_SURVEY_ITEM = {
    Kind.OCEAN: "ocean_sampling",
    Kind.MAINSTEM: "river_sampling",
    Kind.TERMINAL: "river_sampling",
    Kind.SPAWNING: "escapement_surveys",
    Kind.HATCHERY: "hatchery_sampling",
}
_HATCHERY_ITEMS = ["tagging", "clipping", "broodstock_genotyping"]
COST_COLUMNS = (*(f"{item}_cost" for item in ITEMS), "total_cost", "unpriced")


@dataclass(frozen=True)
class Work:
    """One item of work in one place, in a mean year."""

    item: str
    #: The hatchery, watershed or fishery, and the watershed that it lies in, if any.
    place: str
    watershed: str | None
    fish: float
    rate: float | None = None
    cv: float | None = None
    #: What the programme decides about this work, as against what the fish decide.
    plan: object = None
    #: NaN where there is no price.
    cost: float = math.nan
    #: Whether it has prices, but not at this rate or CV.
    beyond_prices: bool = False

    @property
    def key(self) -> tuple[str, str, str | None]:
        return self.item, self.place, self.watershed


def _marking(scenario: Scenario) -> Iterator[Work]:
    """Yield the work on the broods of the recorded years, at the target rate."""
    years, selective, marking = scenario.run_years, scenario.selective, scenario.marking
    for name, hatchery in scenario.hatcheries.items():
        tagged = untagged = 0.0
        for release in hatchery.all_releases.values():
            rest = fmean(
                release.rest(year, selective) * (1 - release.target_rate(scenario.marking, year))
                for year in years
            )
            tagged += fmean(round(release.total.at(year)) for year in years) - rest
            untagged += rest
        clipped = untagged if marking.alternative.clips_remainder else 0
        for item, fish in (("tagging", tagged), ("clipping", clipped)):
            if fish:
                yield Work(item, name, hatchery.watershed, fish, plan=fish)
        if (tag_rate := marking.parentage_tag_rate.actual) and tagged + untagged:
            parents = (tagged + untagged) / (marking.juveniles_per_parent or math.nan)
            # A fish is assigned only if both its parents were genotyped.
            fish = parents * math.sqrt(tag_rate)
            yield Work("broodstock_genotyping", name, hatchery.watershed, fish, plan=tag_rate)
    for name, stock in scenario.natural_stocks.items():
        if fish := fmean(stock.tagged.at(year) for year in years):
            yield Work("wild_tagging", name, name, fish, plan=fish)
        if survey := stock.juvenile_survey:
            yield Work("juvenile_surveys", name, name, math.nan, cv=survey.cv, plan=survey)


def _fieldwork(survey: Survey, effort: Array) -> Iterator[Work]:
    sampler, where = survey.sampler, (survey.name, survey.watershed)
    if sampler.rate == 0:
        return
    examined, tags, aged, otoliths, genotyped = effort.tolist()
    cv = sampler.total.cv if isinstance(sampler.total, GivenCV) else None
    plan = (sampler.rate, sampler.total, sampler.tag_detection)
    yield Work(_SURVEY_ITEM[survey.kind], *where, examined, sampler.rate, cv, plan)
    yield Work("tag_reading", *where, tags)
    aging = sampler.aging or survey.aging
    # Where only clipped fish are kept, there may be nothing to age.
    if aged:
        yield Work("aging", *where, aged, plan=(aging.rate, aging.genotyping_rate))
    if otoliths:
        yield Work("otoliths", *where, otoliths, plan=aging.rate)
    if genotyped:
        yield Work("genotyping", *where, genotyped, plan=aging.genotyping_rate)


def _priced(work: Work, prices: Prices) -> Work:
    item = prices.item(work.item)
    if not item or not (price := item.find(work.place, work.watershed or work.place)):
        return work
    if work.item == "broodstock_genotyping" and math.isnan(work.fish) and price.each:
        return work
    cost = price.of(0 if math.isnan(work.fish) else work.fish, work.rate, work.cv)
    return replace(work, cost=cost, beyond_prices=math.isnan(cost))


@dataclass(frozen=True)
class Bill:
    """All the work of one design."""

    lines: Sequence[Work]

    @classmethod
    def of(cls, scenario: Scenario, effort: Array, prices: Prices) -> "Bill":
        """Price a design. `effort` holds each stratum's mean `EFFORT` in a year."""
        work = list(_marking(scenario))
        for survey, counts in zip(surveys(scenario), effort, strict=True):
            work += _fieldwork(survey, counts)
        work.sort(key=lambda line: ITEMS.index(line.item))
        return cls([_priced(line, prices) for line in work])

    @property
    def total(self) -> float:
        """The sum of all that has a price; NaN if nothing has."""
        return sum_of(self.lines)

    @property
    def unpriced(self) -> frozenset[tuple[str, str, str | None]]:
        return frozenset(line.key for line in self.lines if math.isnan(line.cost))

    def unpriced_items(self) -> list[str]:
        items = []
        for item in ITEMS:
            missing = [math.isnan(line.cost) for line in self.lines if line.item == item]
            if any(missing):
                items.append(item if all(missing) else f"{item} (in some places)")
        return items

    def row(self) -> dict[str, object]:
        """Give the `COST_COLUMNS`."""
        items = (sum_of(line for line in self.lines if line.item == item) for item in ITEMS)
        values = (*items, self.total, "; ".join(self.unpriced_items()))
        return dict(zip(COST_COLUMNS, values, strict=True))


def sum_of(lines: Iterable[Work]) -> float:
    """Add the priced lines. No work costs 0, but work with no price at all is NaN."""
    costs = [line.cost for line in lines]
    priced = [cost for cost in costs if not math.isnan(cost)]
    return math.fsum(priced) if priced or not costs else math.nan


def efficient(bills: Sequence[Bill], scores: Sequence[float]) -> list[bool]:
    """Mark the designs that no other matches for less, or beats for the same money.

    A design can only outdo those that share all its unpriced work, which would else count as free.
    """
    known = [(bill.total, score, bill.unpriced) for bill, score in zip(bills, scores, strict=True)]
    return [
        not math.isnan(cost + score)
        and not any(
            c <= cost and s <= score and (c, s) != (cost, score) and u <= unpriced
            for c, s, u in known
        )
        for cost, score, unpriced in known
    ]


def misplaced_prices(prices: Prices, scenarios: Iterable[Scenario]) -> Iterator[Problem]:
    """Find the prices of places where no design could do that work."""
    known: dict[str, set[str]] = {item: set() for item in ITEMS}
    for scenario in scenarios:
        for survey in surveys(scenario):
            items = [_SURVEY_ITEM[survey.kind], "tag_reading", "aging", "otoliths", "genotyping"]
            for item in items + _HATCHERY_ITEMS * (survey.kind is Kind.HATCHERY):
                known[item] |= {survey.name, survey.watershed or survey.name}
        for item in ("wild_tagging", "juvenile_surveys"):
            known[item] |= set(scenario.natural_stocks)
    for item, places in known.items():
        for name in price.at if (price := prices.item(item)) else ():
            if name not in places:
                yield Problem(unknown("place", name, places), ("prices", item, "at", name))
