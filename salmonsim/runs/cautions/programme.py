"""Gaps and slips in the marking and sampling."""

from collections.abc import Iterator

from salmonsim.core.errors import Problem, listing
from salmonsim.runs.cautions.meetings import Meetings
from salmonsim.sampling.observations import Kind, stratum_label
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import surveys


def cautions(scenario: Scenario, meetings: Meetings) -> Iterator[Problem]:
    yield from _unsurveyed(scenario, meetings.places)
    yield from _marking(scenario)
    yield from _origins(scenario)


def _unsurveyed(scenario: Scenario, met: dict[str, set[str]]) -> Iterator[Problem]:
    homes = {home for component in scenario.components for home in component.returns_to}
    places = {ground: place for (place, _), ground in scenario.spawning_grounds.items()}
    missed = []
    for survey in surveys(scenario):
        place = places.get(survey.watershed or "")
        if survey.kind in (Kind.SPAWNING, Kind.HATCHERY):
            has_fish = place is None or place in homes
        else:
            has_fish = place in met[survey.name] if place else bool(met[survey.name])
        if has_fish and survey.sampler.rate == 0:
            missed.append(stratum_label(survey.name, survey.kind, survey.watershed))
    if missed:
        yield Problem(f"no survey of {listing(missed)}: sums and totals leave those fish out")


def _marking(scenario: Scenario) -> Iterator[Problem]:
    if 0 < (rate := max(scenario.marking.cfm_rate.values.values())) < 0.01:
        yield Problem(
            f"is only {100 * rate:g}%; was {100 * rate:.0%} meant?", ("marking", "cfm_rate")
        )
    for name, stock in scenario.natural_stocks.items():
        if any(stock.tagged.at(year) > stock.recruits.at(year) for year in scenario.run_years):
            yield Problem(
                "is more than its recruits, so all are tagged", ("natural_stocks", name, "tagged")
            )


def _origins(scenario: Scenario) -> Iterator[Problem]:
    agings = [own.sampler.aging or own.aging for own in surveys(scenario) if own.sampler.rate]
    genotyped, tagged = (
        any(own.genotyping_rate for own in agings),
        scenario.marking.parentage_tag_rate.actual,
    )
    if genotyped and not tagged:
        why = "can assign no fish, since marking has no parentage_tag_rate"
        yield Problem(why, ("aging", "genotyping_rate"))
    if tagged and not genotyped:
        why = "does nothing, since aging has no genotyping_rate"
        yield Problem(why, ("marking", "parentage_tag_rate"))
    if any(own.otolith_miss_rate.actual and not own.otoliths for own in agings):
        yield Problem("does nothing without otoliths: true", ("aging", "otolith_miss_rate"))
    if any(own.genotype_failure for own in agings) and not genotyped:
        yield Problem("does nothing without a genotyping_rate", ("aging", "genotype_failure"))
