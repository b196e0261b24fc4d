"""What fish meet at sea and in the river, summed up so that it compares equal when it is alike."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache

from salmonsim.core.distributions import Distribution
from salmonsim.core.fish import Origin
from salmonsim.core.rates import ZERO, RateContext, RateTable
from salmonsim.entities.life_cycle import Survival
from salmonsim.entities.stocks import StockComponent
from salmonsim.fisheries.shaker import ShakerRate
from salmonsim.river_network.places import Passage
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.timetable import timetables


def _describe(distribution: Distribution | None) -> Hashable:
    if not (distribution and distribution.highest()):
        return None
    # A plug-in's settings need not be hashable, but writing out the others would be slow.
    return repr(distribution) if distribution.is_plugin else distribution


def _profile(rate: RateTable, ages: range, stock: str) -> Hashable:
    """Reduce a rate to something that compares equal for stocks that meet it alike."""
    years = sorted(rate.listed("year")) or [0]
    rows = [
        tuple(_describe(rate.lookup(RateContext(age, year, stock))) for age in ages)
        for year in years
    ]
    return rows[0] if len(set(rows)) == 1 else tuple(zip(years, rows, strict=True))


class Likeness:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.timetables = timetables(self.scenario)
        alternative = scenario.marking.alternative
        #: The fisheries that land natural fish before they are home, so that a stand-in is needed.
        self.landing = {
            name
            for name, fishery in scenario.fisheries.items()
            if scenario.kind_of(fishery.at[0]) is not Kind.TERMINAL
            and (not fishery.is_selective(alternative) or fishery.gear.unclipped_kept)
        }
        self.life = cache(self._sum_up_life)

    def migrations(self, component: StockComponent) -> Iterator[Sequence[Passage]]:
        for timetable in self.timetables:
            yield from timetable.migrations(component)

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
        steps = [step for timetable in self.timetables for step in timetable.year_at_sea(component)]
        fisheries = {name for step in steps for period in step.periods for name in period.exposure}
        cycle = self.scenario.life_cycle
        late_deaths = not isinstance(cycle[0], Survival) or cycle[0].date
        rates = [getattr(stage, "rate", ZERO) for stage in cycle]
        return (
            _profile(history.maturation, ages[:-1], stock),
            frozenset(
                (age, a, round(s, 9)) for age in ages for a, s in component.areas(age).items()
            ),
            (history.run, *(step.day for step in steps if not step.periods)),
            frozenset(self._fishing(name, component) for name in fisheries),
            tuple(_profile(rate, ages, stock) for rate in rates if isinstance(rate, RateTable)),
            (_profile(history.survival, ages, stock), id(component.initial_survival))
            if late_deaths
            else None,
        )

    def passages(self, component: StockComponent, terminal: bool) -> set[Hashable]:
        """Sum up, for each destination, the deaths on the way that no survey there will count."""
        risks = defaultdict[str, list[Hashable]](list)
        for passages in self.migrations(component):
            risks[passages[-1].name].append(self._risks(component, passages, terminal))
        return {frozenset(weeks) if len(set(weeks)) == 1 else (*weeks,) for weeks in risks.values()}

    def _risks(
        self, component: StockComponent, passages: Sequence[Passage], terminal: bool
    ) -> Hashable:
        risks: Counter[Hashable] = Counter()
        clipped = component.origin is Origin.HATCHERY and not self.scenario.selective
        if not (holding := component.life_history.holding_mortality).is_zero:
            risks[_profile(holding, component.ages, component.stock)] += 1
        # Fish that a survey counts do not matter, unless their removal spares them a later risk.
        for passage in reversed(passages):
            if passage.weir and risks and (clipped or passage.weir.removes != "clipped"):
                risks[passage.name, "weir"] += 1
            if not passage.place.mortality.is_zero:
                risks[_profile(passage.place.mortality, component.ages, component.stock)] += 1
            for period in reversed(passage.fishing):
                matters = period.kind is Kind.MAINSTEM or terminal or bool(risks)
                for name, exposure in period.exposure_gained.items():
                    if matters or self._unseen_deaths(name):
                        # Who gets a river quota depends on who comes first.
                        when = self.scenario.fisheries[name].control.sets_quota and period.end
                        risks[self._fishing(name, component), when] += round(exposure * 1e9)
        return frozenset(risks.items())

    def _unseen_deaths(self, name: str) -> bool:
        """Say whether a terminal fishery's unlanded deaths distort the ratio of catch to run."""
        fishery = self.scenario.fisheries[name]
        measured = any(line.life_history.length for line in self.scenario.components)
        return bool(self.landing) and (
            fishery.is_selective(self.scenario.marking.alternative)
            or fishery.gear.drop_off != ZERO
            or bool(fishery.gear.size_limit and measured)
        )
