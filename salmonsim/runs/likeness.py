"""What fish meet at sea and in the river, summed up so that it compares equal when it is alike."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from functools import cache

from salmonsim.core.distributions import Distribution
from salmonsim.core.fish import Origin
from salmonsim.core.rates import ZERO, RateTable
from salmonsim.entities.life_cycle import Survival
from salmonsim.entities.stocks import StockComponent
from salmonsim.fisheries.control import Quota
from salmonsim.fisheries.shaker import ShakerRate
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.itinerary import Journey, itineraries


def _describe(distribution: Distribution | None) -> Hashable:
    if not (distribution and distribution.highest()):
        return None
    # A plug-in's settings need not be hashable, but writing out the others would be slow.
    return repr(distribution) if distribution.is_plugin else distribution


def _profile(rate: RateTable, ages: range, stock: str) -> Hashable:
    """Reduce a rate to something that compares equal for stocks that meet it alike."""
    years = sorted(rate.listed("year")) or [0]
    rows = [tuple(_describe(rate.lookup(age, year, stock)) for age in ages) for year in years]
    return rows[0] if len(set(rows)) == 1 else tuple(zip(years, rows, strict=True))


class Likeness:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.itineraries = itineraries(self.scenario)
        alternative = scenario.marking.alternative
        #: The fisheries that land natural fish before they are home, so that a stand-in is needed.
        self.landing = {
            name
            for name, fishery in scenario.fisheries.items()
            if scenario.kind_of(fishery.at[0]) is not Kind.TERMINAL
            and (not fishery.is_selective(alternative) or fishery.gear.unclipped_kept)
        }
        self.life = cache(self._sum_up_life)

    def journeys(self, component: StockComponent) -> Iterator[tuple[str, Journey]]:
        for itinerary in self.itineraries:
            yield from itinerary.journeys(component)

    def _fishing(self, name: str, component: StockComponent) -> Hashable:
        fishery = self.scenario.fisheries[name]
        gear, shaker = fishery.gear, fishery.gear.shaker_mortality
        rates = [fishery.rate, gear.selectivity, gear.drop_off]
        rates += [shaker.rate] if isinstance(shaker, ShakerRate) else []
        sizes = repr(component.life_history.length) if gear.size_limit else None
        return name, sizes, *(_profile(rate, component.ages, component.stock) for rate in rates)

    def _sum_up_life(self, component: StockComponent) -> Hashable:
        """Sum up what decides the ratio of ocean catch to river return at each age."""
        history, stock, ages = component.life_history, component.stock, component.ages
        steps = [step for own in self.itineraries for step in own.at_sea[component]]
        fisheries = {name for step in steps for leg in step.legs for name, _ in leg.exposures}
        cycle = self.scenario.life_cycle
        late_deaths = not isinstance(cycle[0], Survival) or cycle[0].date
        rates = [getattr(stage, "rate", ZERO) for stage in cycle]
        return (
            _profile(history.maturation, ages[:-1], stock),
            frozenset(
                (age, a, round(s, 9)) for age in ages for a, s in component.areas(age).items()
            ),
            (history.run, *(step.day for step in steps if step.action)),
            frozenset(self._fishing(name, component) for name in fisheries),
            tuple(_profile(rate, ages, stock) for rate in rates if isinstance(rate, RateTable)),
            (_profile(history.survival, ages, stock), id(component.initial_survival))
            if late_deaths
            else None,
        )

    def passages(self, component: StockComponent, terminal: bool) -> set[Hashable]:
        """Sum up, for each destination, the deaths on the way that no survey there will count."""
        risks = defaultdict[str, list[Hashable]](list)
        for home, journey in self.journeys(component):
            risks[home].append(self._risks(component, journey, terminal))
        return {frozenset(weeks) if len(set(weeks)) == 1 else (*weeks,) for weeks in risks.values()}

    def _risks(self, component: StockComponent, journey: Journey, terminal: bool) -> Hashable:
        exposure: Counter[Hashable] = Counter()
        clipped = component.origin is Origin.HATCHERY and not self.scenario.selective
        # Fish that a survey counts do not matter, unless their removal spares them a later risk.
        for leg in reversed(journey.legs):
            matters = bool(exposure)
            if leg.mortality:
                exposure[_profile(leg.mortality, component.ages, component.stock)] += 1
            if leg.weir and matters and (clipped or leg.weir.removes != "clipped"):
                exposure[leg.place, "weir"] += 1
            for name, part in leg.exposures:
                if leg.kind is Kind.MAINSTEM or terminal or matters or self._unseen_deaths(name):
                    # Who gets a river quota depends on who comes first.
                    quota = isinstance(self.scenario.fisheries[name].control, Quota)
                    exposure[self._fishing(name, component), quota and leg.day] += round(part * 1e9)
        return frozenset(exposure.items())

    def _unseen_deaths(self, name: str) -> bool:
        """Say whether a terminal fishery's unlanded deaths distort the ratio of catch to run."""
        fishery = self.scenario.fisheries[name]
        measured = any(line.life_history.length for line in self.scenario.components)
        return bool(self.landing) and (
            fishery.is_selective(self.scenario.marking.alternative)
            or fishery.gear.drop_off != ZERO
            or bool(fishery.gear.size_limit and measured)
        )
