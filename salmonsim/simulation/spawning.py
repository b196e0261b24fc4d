"""The end of a run: hatcheries and weirs take their share, and the rest spawn the next brood."""

from collections.abc import Sequence

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_up, divide
from salmonsim.core.errors import InputError
from salmonsim.core.fish import Fate, Origin
from salmonsim.entities import fitness
from salmonsim.entities.cohort import Shoal
from salmonsim.simulation.calendar import Process, Turn
from salmonsim.simulation.intake import take_in
from salmonsim.simulation.run_year import RunYear, sort_at


def play(year: RunYear, at_sea: Sequence[Shoal], breeds: bool = True) -> list[Shoal]:
    """Live a year, and give the fish that stay at sea. In a projection, nothing `breeds`."""
    env = year.calendar.env
    for shoal in at_sea:
        env.process(year.live(shoal))
    for run_type in year.itinerary.spawning_days if year.ledger.recorded else ():
        env.process(_spawn(year, run_type, breeds))
    env.run()
    return year.close()


def _spawn(year: RunYear, run_type: str, breeds: bool) -> Process:
    yield year.calendar.until(year.itinerary.spawning_days[run_type], Turn.SPAWNING)
    scenario, rivers = year.scenario, {}
    for (watershed, own_type), ground in scenario.spawning_grounds.items():
        if own_type == run_type:
            shoals = sorted(year.escapement[watershed].values(), key=lambda s: s.brood.order)
            rivers[ground] = [
                s for s in shoals if s.brood.component.life_history.run_type == run_type
            ]
            take_in(year, watershed, run_type, rivers[ground])
            if weir := scenario.river[watershed].weir:
                for shoal in rivers[ground]:
                    sort_at(weir, shoal)
    for ground, shoals in rivers.items():
        if breeds and ground in scenario.natural_stocks:
            _breed(year, ground, shoals)
        for shoal in shoals:
            shoal.lose(Fate.SPAWNED, shoal.count, 1.0)


def _breed(year: RunYear, name: str, shoals: Sequence[Shoal]) -> None:
    scenario, ledger, size = year.scenario, year.ledger, year.streams.size
    success = scenario.natural_stocks[name].relative_reproductive_success
    heads = [shoal.count.sum(axis=0) for shoal in shoals]
    weighted = [
        n * scenario.spawner_weights.get(s.age, 1.0) for s, n in zip(shoals, heads, strict=True)
    ]
    worth = [success if s.brood.component.origin is Origin.HATCHERY else 1.0 for s in shoals]
    parents = [n * each for n, each in zip(weighted, worth, strict=True)]
    ledger.spawners[name] = add_up(weighted, size).astype(float)
    ledger.pni[name] = _pni(year, shoals, [n * each for n, each in zip(heads, worth, strict=True)])
    spawners = add_up(parents, size).astype(float)
    vigour: Share = 1.0
    if model := scenario.fitness:
        traits = add_up((n * s.brood.trait for s, n in zip(shoals, parents, strict=True)), size)
        ledger.traits[name] = model.offspring(divide(traits, spawners, model.natural_start), True)
        fit = model.in_river(ledger.traits[name])
        spawners, vigour = spawners * fit**fitness.SPAWNING, fit**fitness.REARING
    ledger.recruits[name] = _recruits(year, name, spawners, vigour)


def _pni(year: RunYear, shoals: Sequence[Shoal], effective: Sequence[Array]) -> Array:
    """Give pNOB / (pNOB + q), with the pNOB of the hatcheries whose fish spawn here."""
    size, brought, wild_parents = year.streams.size, [], []
    for shoal, fish in zip(shoals, effective, strict=True):
        if (component := shoal.brood.component).origin is Origin.HATCHERY:
            brought.append(fish)
            if broodstock := year.ledger.broodstock.get(component.stock):
                wild_parents.append(np.where(fish > 0, fish * divide(*broodstock, np.nan), 0))
    hatchery_born, spawners = add_up(brought, size), add_up(effective, size)
    pnob = divide(add_up(wild_parents, size), hatchery_born)
    pni = divide(pnob, pnob + divide(hatchery_born, spawners), 1.0)
    return np.where((spawners > 0) & np.isfinite(pnob), pni, np.nan)


def _recruits(year: RunYear, name: str, spawners: Array, vigour: Share) -> Counts:
    stock, draws = (
        year.scenario.natural_stocks[name],
        year.streams.named("recruits", name, year.number),
    )
    try:
        initial = stock.recruits.at(year.number)
        return stock.recruitment.draw(spawners, year.number, initial, draws, vigour)
    except InputError as error:
        placed = (p.under("natural_stocks", name, "recruitment") for p in error.problems)
        raise InputError(year.scenario.source.locate(placed)) from error
