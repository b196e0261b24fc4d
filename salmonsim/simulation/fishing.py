"""One run year's fisheries: what each does to the fish that meet it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, divide, never
from salmonsim.core.dates import month_of
from salmonsim.core.fish import Fate
from salmonsim.entities.cohort import Shoal
from salmonsim.fisheries.gear import checked
from salmonsim.fisheries.mortality import (
    Cause,
    Meeting,
    Odds,
    Pressure,
    compete,
    hazard_of,
    of_groups,
)
from salmonsim.fisheries.shaker import Encounter
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.legs import Leg

#: Bounds the memory that a year's odds take.
_MOST_REMEMBERED = 1000


@dataclass(frozen=True)
class Controls:
    """What managers have decided for a year."""

    #: The part of its full effort at which a fishery fishes.
    effort: Mapping[str, Share] = field(default_factory=dict)
    #: The highest death rate that a control rule leaves to a fishery.
    allowed: Mapping[str, Array] = field(default_factory=dict)
    #: In a projection, the replicates in which a fishery's quota is set aside.
    lifted: Mapping[str, Array] = field(default_factory=dict)

    def holds_quota(self, fishery: str) -> bool:
        return not (self.closes(fishery) or np.all(self.lifted.get(fishery, False)))

    def closes(self, fishery: str) -> bool:
        return never(self.effort.get(fishery, 1.0))


@dataclass(eq=False)
class Waters:
    """The fisheries that one kind of fish meets on a leg."""

    leg: Leg
    pressures: dict[str, Pressure]
    _odds: Odds | None = None

    @property
    def odds(self) -> Odds:
        if self._odds is None:
            accrued = self.leg.accrued
            self._odds = self.compete({n: accrued[n][self.bounds(n), None] for n in self.pressures})
        return self._odds

    def bounds(self, fishery: str) -> slice:
        steps = self.leg.steps[fishery]
        return slice(steps.start, steps.stop + 1)

    def compete(self, accrued: Mapping[str, Array]) -> Odds:
        """Give the odds, for each fishery's exposure by the `bounds` of its steps and replicate."""
        steps, pressures = self.leg.steps, self.pressures
        return compete(
            [Meeting(n, pressures[n], steps[n].start, a[:, None]) for n, a in accrued.items()]
        )


class Fishing:
    """Works out the odds of death, once for all the fish that are alike."""

    def __init__(self, scenario: Scenario, year: int, controls: Controls) -> None:
        self.scenario, self.year, self.controls = scenario, year, controls
        self.gears = {name: own.gear.in_year(year) for name, own in scenario.fisheries.items()}
        self._waters: dict[tuple[object, ...], Waters] = {}
        self._pressures: dict[tuple[object, ...], Pressure | None] = {}

    def waters(self, shoal: Shoal, leg: Leg) -> Waters:
        key = (leg.likeness, self.scenario.kin[shoal.brood.component], shoal.brood.year)
        if key not in self._waters:
            if len(self._waters) > _MOST_REMEMBERED:
                self._waters.clear()
                self._pressures.clear()
            self._waters[key] = self._survey(shoal, leg)
        return self._waters[key]

    def _survey(self, shoal: Shoal, leg: Leg, looks_at_dates: bool = False) -> Waters:
        looks: list[float] = []
        names = (name for name in leg.accrued if not self.controls.closes(name))
        pressures = {}
        for name in names:
            # Mature fish are the same on every leg, unless the gear minds the date or the place.
            key = (name, self.scenario.kin[shoal.brood.component], shoal.brood.year)
            if leg.dated or leg.kind is Kind.OCEAN or key not in self._pressures:
                self._pressures[key] = self._pressure(name, shoal, leg, looks_at_dates, looks)
            pressures[name] = self._pressures[key]
        if looks and not looks_at_dates:
            return self._survey(shoal, leg.daily, looks_at_dates=True)
        return Waters(leg, {name: own for name, own in pressures.items() if own})

    def _pressure(
        self, name: str, shoal: Shoal, leg: Leg, daily: bool, looks: list[float]
    ) -> Pressure | None:
        fishery, gear = self.scenario.fisheries[name], self.gears[name]
        if never(rate := shoal.rate(fishery.rate, f"{leg.kind} harvest")):
            return None
        selective = fishery.is_selective(self.scenario.marking.alternative)
        history, days = shoal.brood.component.life_history, leg.middles[leg.steps[name]]
        changes = (daily and gear.has_plugin) or (leg.dated and history.grows)
        clips = (False, True) if selective or gear.has_plugin else (False,)
        kinds = [
            [self._encounter(shoal, clipped, leg.place, day, looks) for clipped in clips]
            for day in (days if changes else days[:1])
        ]
        selected = _stacked([[checked(gear, "selected", fish) for fish in row] for row in kinds])
        deaths = [[gear.deaths(fish, selective) for fish in row] for row in kinds]
        fates = (fate for fate in Fate if any(fate in one for row in deaths for one in row))
        stacked = {f: _stacked([[one.get(f, 0.0) for one in row] for row in deaths]) for f in fates}
        possible = {fate: share for fate, share in stacked.items() if share.any()}
        if not (possible and selected.any()):
            return None
        encounters = self._encounters(name, shoal, rate, selected)
        return Pressure(encounters, possible, gear.encounters == "repeat")

    def _encounter(
        self, shoal: Shoal, clipped: bool, place: str, day: float, looks: list[float]
    ) -> Encounter:
        component, age, rate = shoal.brood.component, shoal.age, partial(shoal.rate, kind="gear")
        size = component.life_history.size(age, day)
        return Encounter(
            component.stock, age, self.year, clipped, shoal.maturing, size, rate, place, day, looks
        )

    def _encounters(self, name: str, shoal: Shoal, rate: Share, selected: Array) -> Array:
        """Give the hazard of being brought to hand, within what managers allow."""
        effort, allowed = self.controls.effort.get(name), self.controls.allowed.get(name)
        if effort is not None:
            if allowed is None and (selected == 1).all():
                return np.asarray(hazard_of(rate) * effort * selected)
            rate = -np.expm1(-hazard_of(rate) * effort)
        if allowed is not None:
            rate = np.minimum(rate, allowed / (1 + shoal.rate(self.gears[name].drop_off, "gear")))
        return hazard_of(rate * selected)


def _stacked(rows: list[list[Share]]) -> Array:
    """Make an array by step, clip and replicate."""
    cells = [cell for row in rows for cell in row]
    if any(isinstance(cell, np.ndarray) for cell in cells):
        cells = list(np.broadcast_arrays(*cells))
    return np.array(cells, dtype=float).reshape(len(rows), len(rows[0]), -1)


def kill(shoal: Shoal, deaths: Mapping[Cause, Counts], odds: Odds | None = None) -> None:
    """Enter deaths in the ledger; with the `odds`, at the chance that each had in its turn."""
    alive: Share = 1.0
    for (name, fate), count in deaths.items():
        rate: Share = np.nan
        if odds:
            share = of_groups(odds.causes[name, fate], shoal.brood.clipped)
            rate, alive = divide(share, alive), alive - share
        shoal.lose(fate, count, rate, name)
    if shoal.draws.size == 1 and not shoal.draws.noise:
        # With expected values, rounding must not leave a sliver of a fish where all have died.
        shoal.count = np.where(shoal.count > 1e-9, shoal.count, 0.0)


def add_by_month(
    months: Array, shoal: Shoal, leg: Leg, timing: tuple[slice, Array], landed: float
) -> None:
    """Spread a shoal's catch over the months, as it falls on average."""
    steps, shares = timing
    if shoal.weeks and not leg.staying:
        ahead, sizes = shoal.weeks
        days = np.subtract.outer(leg.middles[steps], ahead)
        np.add.at(
            months, month_of(days), np.outer(shares * landed / max(sizes.sum(), 1e-300), sizes)
        )
    else:
        np.add.at(months, leg.months[steps], shares * landed)
