"""One run year, as SimPy processes: each cohort's year at sea, and each shoal's swim upriver."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_to, add_up
from salmonsim.core.dates import DAYS_A_YEAR
from salmonsim.core.draws import Streams
from salmonsim.core.fish import Fate
from salmonsim.core.rates import RateTable
from salmonsim.entities.cohort import Brood, Cohort, Shoal
from salmonsim.fisheries.mortality import Odds
from salmonsim.river_network.places import Weir
from salmonsim.sampling.observations import Kind
from salmonsim.simulation.calendar import Calendar, Process, Turn
from salmonsim.simulation.conditions import Conditions
from salmonsim.simulation.equivalents import AdultEquivalents
from salmonsim.simulation.fishing import Controls, Fishing, add_by_month, kill
from salmonsim.simulation.itinerary import Itinerary, Journey
from salmonsim.simulation.ledger import Event, Ledger, Lot
from salmonsim.simulation.legs import Leg
from salmonsim.simulation.quotas import Deaths, Haul, Quotas

Observer = Callable[[Event], None]


@dataclass(frozen=True)
class Setting:
    """What a year is played in, whether in earnest or as a manager's projection."""

    itinerary: Itinerary
    conditions: Conditions
    equivalents: AdultEquivalents
    streams: Streams
    observer: Observer | None = None


class Book:
    """Reads a year's rates for the fish, and keeps their fates."""

    def __init__(self, ledger: Ledger, setting: Setting, first_day: float) -> None:
        self.number, self.ledger, self.calendar = ledger.year, ledger, Calendar(first_day)
        self.conditions, self.observer = setting.conditions, setting.observer

    def rate(self, rate: RateTable, kind: str, brood: Brood) -> Share:
        year, stock = self.conditions.year, brood.component.stock
        return self.conditions.rate(rate.lookup(year - brood.year, year, stock), kind, stock)

    def record(self, shoal: Shoal, fate: Fate, fish: Counts, rate: Share, by: str = "") -> None:
        add_to(self.ledger.lots, Lot(shoal.brood, fate, shoal.place, by), fish)
        if self.observer:
            self.tell(shoal, fate, fish, rate, by)

    def tell(
        self,
        shoal: Shoal,
        what: str,
        fish: Counts,
        rate: Share,
        by: str = "",
        before: Counts | None = None,
    ) -> None:
        """Pass an event to whoever follows the run."""
        if self.observer:
            when, where = (self.number, self.calendar.today), (shoal.place, what, by)
            rates, there = (
                np.broadcast_to(rate, fish.shape),
                shoal.count if before is None else before,
            )
            for group, *counts in zip(shoal.brood.groups, rates, there, fish, strict=True):
                self.observer(Event(group, *when, *where, shoal.destination, *counts))

    def start_run(self, cohort: Cohort, leaving: dict[str, Counts], share: Share) -> None:
        """Let maturing fish go unfollowed, since nothing that is recorded depends on them."""
        for area, fish in leaving.items():
            self.record(cohort.shoals[area], Fate.LEFT, fish, share)


class RunYear(Book):
    """What the cohorts of one year share."""

    def __init__(self, ledger: Ledger, setting: Setting, controls: Controls) -> None:
        super().__init__(ledger, setting, -DAYS_A_YEAR)
        self.itinerary, self.streams = setting.itinerary, setting.streams
        self.scenario, self.equivalents = self.itinerary.scenario, setting.equivalents
        self.fishing = Fishing(self.scenario, self.number, controls)
        self.quotas = Quotas(self.itinerary, self.number, self.calendar, self.streams, self._enter)
        self.quotas.lift(controls.lifted)
        #: The fish still at sea when the year is over.
        self.staying: list[Shoal] = []
        #: By watershed, the fish that have reached it and escaped its fisheries.
        self.escapement: dict[str, dict[Brood, Shoal]] = defaultdict(dict)
        #: Weeks of a run that wait for the later ones which will meet the same odds.
        self._gathering: dict[tuple[Brood, int], tuple[Shoal, dict[int, float]]] = {}

    def live(self, fish: Shoal) -> Process:
        """Take a cohort through the stages and fishing seasons of a year at sea."""
        cohort = Cohort.spread(fish, self, fish.draws)
        for step in self.itinerary.at_sea[fish.brood.component]:
            if step.action:
                yield self.calendar.until(step.day, step.turn)
                step.action(cohort)
            else:
                spells = [
                    (cohort.shoals[g.place], g) for g in step.legs if g.place in cohort.shoals
                ]
                yield from self._meet(spells, step.day, step.turn)
        if cohort.age < fish.brood.component.ages[-1]:
            self.staying.append(cohort.gathered())

    def close(self) -> list[Shoal]:
        """Give the fish that stay at sea, and let go of all that refers back to this year."""
        staying, self.staying = self.staying, []
        self.escapement.clear()
        vars(self.fishing).clear()
        del self.quotas.enter
        return sorted(staying, key=lambda shoal: shoal.brood.order)

    def start_run(self, cohort: Cohort, leaving: dict[str, Counts], share: Share) -> None:
        """Gather maturing fish at the river's mouth."""
        brood, day = cohort.brood, self.calendar.today
        if not (brood.component.home and self.ledger.recorded):
            return super().start_run(cohort, leaving, share)
        for area, fish in leaving.items():
            self.tell(cohort.shoals[area], "matured", fish, share)
        draws = self.streams.named("run", *brood.order, self.number, day)
        run = Shoal(brood, self, "", add_up(leaving.values(), draws.size), draws)
        if unfished := [s.unfished for s in cohort.shoals.values() if s.unfished is not None]:
            run.unfished = add_up(unfished, draws.size) * share
        pool = self.itinerary.pools[brood.component].get(day, (day,))
        if len(pool) > 1:
            earlier, weeks = self._gathering.pop((brood, pool[0]), (None, {}))
            latest = [week for week in pool if week <= day and week not in weeks]
            weeks |= dict.fromkeys(latest, run.count.sum() / len(latest))
            if earlier:
                run.join(earlier)
            if day < pool[-1]:
                self._gathering[brood, pool[0]] = run, weeks
                return None
            run.weeks = day - np.array(list(weeks)), np.array(list(weeks.values()))
        return self._set_off(run, day)

    def _set_off(self, run: Shoal, day: int) -> None:
        """Let the fish choose their watersheds, and start each shoal on its way."""
        brood, homes = run.brood, self._homes(run)
        parts = run.draws.split(run.count, list(homes.values()))
        for (home, share), fish in zip(homes.items(), parts, strict=True):
            unfished = None if run.unfished is None else run.unfished * share
            shoal = Shoal(brood, self, home, fish, run.draws, unfished, 1.0, home, run.weeks)
            self.tell(shoal, "bound_for", fish, share, before=run.count)
            journey = self.itinerary.journey(brood.component.life_history, day, home)
            self.calendar.env.process(self._swim(shoal, journey))

    def _homes(self, run: Shoal) -> dict[str, Share]:
        component = run.brood.component
        shares = component.homes(self.number)
        away = {name: share for name, share in shares.items() if name != component.home}
        if not (component.straying and away):
            return {name: share / sum(shares.values()) for name, share in shares.items()}
        straying, total = run.rate(component.straying, "straying"), sum(away.values())
        return {component.home: 1 - straying} | {n: straying * s / total for n, s in away.items()}

    def _swim(self, shoal: Shoal, journey: Journey) -> Process:
        """Take a shoal up its route, through each fishery that is open as it passes."""
        for leg in journey.legs:
            shoal.place = leg.place
            yield from self._meet([(shoal, leg)] if leg.accrued else [], leg.day, Turn.RIVER)
            if leg.mortality:
                dying = shoal.rate(leg.mortality, f"{leg.cause or 'river'} mortality")
                shoal.thin(Fate.DIED_IN_RIVER, dying, leg.cause)
            if leg.weir:
                self._note_unfished(shoal, sort_at(leg.weir, shoal))
        shoal.place = shoal.destination
        self._note_unfished(shoal, shoal.unfished)
        if (first := self.escapement[shoal.place].setdefault(shoal.brood, shoal)) is not shoal:
            first.join(shoal)

    def _note_unfished(self, shoal: Shoal, escaped: Array | None) -> None:
        if escaped is not None:
            add_to(self.ledger.unfished, shoal.brood.component.stock, escaped.sum(axis=0))

    def _meet(self, spells: Sequence[tuple[Shoal, Leg]], end: float, turn: Turn) -> Process:
        """Expose shoals to the fisheries that are open on their legs."""
        hauls = [Haul(shoal, leg, self.fishing.waters(shoal, leg)) for shoal, leg in spells]
        shared = [haul for haul in hauls if haul.leg.under_quota and self.quotas.binds(haul.waters)]
        # All of a cohort's legs under a quota end together, so there is one event to wait for.
        events = [self.quotas.join(haul) for haul in shared]
        yield events[0] if events else self.calendar.until(end, turn)
        for haul in hauls:
            if haul.waters.pressures and haul not in shared:
                shoal, odds = haul.shoal, haul.waters.odds
                self._enter(haul, odds.draw(shoal.count, shoal.brood.clipped, shoal.draws), odds)

    def _enter(self, haul: Haul, deaths: Deaths, odds: Odds) -> None:
        shoal, leg, ledger = haul.shoal, haul.leg, self.ledger
        kill(shoal, deaths, odds if self.observer else None)
        if not ledger.recorded:
            return
        at_sea = leg.kind is Kind.OCEAN
        worth = self.equivalents.of(shoal.brood, shoal.age, leg.day) if at_sea else 1.0
        for (name, fate), dead in deaths.items():
            dead = dead.sum(axis=0) if len(dead) > 1 else dead[0]
            add_to(
                ledger.adult_equivalents,
                (shoal.brood.component.stock, name),
                dead * worth if at_sea else dead,
            )
            if fate is Fate.LANDED and self.conditions.foreseen is None:
                timed = haul.waters.leg if leg.dated else leg
                add_by_month(
                    ledger.landed_by_month[name], shoal, timed, odds.timing[name], dead.sum()
                )


def sort_at(weir: Weir, shoal: Shoal) -> Array | None:
    """Remove fish at a weir, and give those that it would have removed with no fishing."""
    caught, before = shoal.rate(weir.efficiency, "weir"), shoal.unfished
    if weir.removes == "clipped":
        caught = shoal.brood.clipped[:, None] * caught
    if np.any(caught):
        shoal.thin(Fate.WEIR, caught)
    return None if before is None else before - shoal.unfished
