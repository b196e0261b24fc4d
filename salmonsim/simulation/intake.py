"""The fish that enter hatcheries, and those of them that become the parents of a release."""

from collections.abc import Sequence

import numpy as np

from salmonsim.core.arrays import Counts, Share, divide, never
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Fate, Origin
from salmonsim.entities.broodstock import Broodstock
from salmonsim.entities.cohort import Shoal
from salmonsim.simulation.run_year import RunYear


def take_in(year: RunYear, watershed: str, run_type: str, shoals: Sequence[Shoal]) -> None:
    """Divide each shoal among the river and the hatcheries that rear its run type."""
    scenario = year.scenario
    names = [name for name in scenario.hatcheries if (name, watershed, run_type) in scenario.reared]
    if not names:
        return
    intakes = [scenario.hatcheries[name].intake for name in names]
    rates: list[list[Share]] = [
        [shoal.rate(getattr(intake, shoal.brood.component.origin), "intake") for intake in intakes]
        for shoal in shoals
    ]
    entering = [
        shoal.draws.split(shoal.count, [*own, np.maximum(1 - sum(own), 0.0)])
        for shoal, own in zip(shoals, rates, strict=True)
    ]
    entered = {}
    for column, (name, intake) in enumerate(zip(names, intakes, strict=True)):
        taken = entered[name] = [parts[column] for parts in entering]
        if intake.cap and shoals:
            # Any surplus is turned away, and spawns in the river.
            room = np.minimum(sum(map(_heads, taken)), round(intake.cap.at(year.number)))
            taken[:] = _subsample(taken, room, year.streams.named("intake", name, year.number))
        for shoal, own, fish in zip(shoals, rates, taken, strict=True):
            if not never(own[column]):
                plain = column == 0 and not intake.cap
                shoal.lose(
                    Fate.HATCHERY, fish, own[column] if plain else divide(fish, shoal.count), name
                )
    for name in names:
        if rule := scenario.hatcheries[name].broodstock:
            _collect(year, name, rule, shoals, entered[name])


def _heads(fish: Counts) -> Counts:
    return np.asarray(fish.sum(axis=0))


def _subsample(lots: Sequence[Counts], size: Counts, draws: Draws) -> list[Counts]:
    """Take `size` fish at random from among all the groups of some shoals."""
    taken = [np.zeros_like(lot) for lot in lots]
    rows = [(n, row) for n, lot in enumerate(lots) for row in np.flatnonzero(lot.any(axis=1))]
    parts = draws.subsample([lots[n][row] for n, row in rows], size)
    for (n, row), fish in zip(rows, parts, strict=True):
        taken[n][row] = fish
    return taken


def _collect(
    year: RunYear, name: str, rule: Broodstock, shoals: Sequence[Shoal], entered: Sequence[Counts]
) -> None:
    """Choose a broodstock by its clips. Natural fish may also be fetched from the river."""
    draws, ledger = year.streams.named("broodstock", name, year.number), year.ledger
    wild = [s for s in shoals if rule.fetches and s.brood.component.origin is Origin.NATURAL]
    # The classes of fish: those inside without a clip, those in the river, and those with a clip.
    reach = [(1 - s.brood.clipped) @ fish for s, fish in zip(shoals, entered, strict=True)]
    reach += [(1 - s.brood.clipped) @ s.count for s in wild]
    clipped = [s.brood.clipped @ fish for s, fish in zip(shoals, entered, strict=True)]
    owners = [*shoals, *wild, *shoals]
    fish = np.array([*reach, *clipped, draws.whole(0)])[:-1]
    young = np.array([rule.young_per_adult(shoal.age) for shoal in owners])
    planned = year.scenario.hatcheries[name].planned(year.number)
    needed = divide(planned * _heads(fish), young @ fish)
    if draws.noise:
        needed = np.ceil(needed - 1e-9)
    pools = fish[: len(reach)], fish[len(reach) :]
    numbers = rule.checked_take(needed, _heads(pools[0]), _heads(pools[1]), draws)
    taken = np.concatenate(
        [_subsample([pool], n, draws)[0] for pool, n in zip(pools, numbers, strict=True)]
    )
    for shoal, fetched in zip(wild, taken[len(shoals) : len(reach)], strict=True):
        [rows] = _subsample([shoal.count * (1 - shoal.brood.clipped[:, None])], fetched, draws)
        shoal.lose(Fate.HATCHERY, rows, divide(rows, shoal.count), name)
    natural = np.array([shoal.brood.component.origin is Origin.NATURAL for shoal in owners], int)
    ledger.broodstock[name] = natural @ taken, _heads(taken)
    ledger.release_share[name] = np.minimum(divide(young @ taken, planned, 1.0), 1)
    if model := year.scenario.fitness:
        traits = (y * n * s.brood.trait for y, n, s in zip(young, taken, owners, strict=True))
        parents = divide(sum(traits, draws.whole(0)), young @ taken, model.hatchery_start)
        ledger.traits[name] = model.offspring(parents, in_river=False)
