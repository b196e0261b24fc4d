"""Which assumptions of the estimators a scenario breaks.

This reads the true scenario, so it belongs to the simulation's report and not to any estimator.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from salmonsim.core.errors import listing
from salmonsim.core.fish import Origin
from salmonsim.core.rates import ZERO, RateTable
from salmonsim.entities.life_cycle import PUBLISHED_ORDER
from salmonsim.entities.stocks import StockComponent
from salmonsim.estimators.declarations import ocean_pool
from salmonsim.estimators.joint.estimator import Joint
from salmonsim.estimators.moments import Moments
from salmonsim.river_network.places import Passage
from salmonsim.runs.blocks import Design
from salmonsim.runs.likeness import Likeness
from salmonsim.sampling.observations import Kind
from salmonsim.sampling.samplers import BiasedSampler
from salmonsim.simulation.fieldwork import Survey, surveys

#: The stocks affected, and what is assumed of them.
Breach = tuple[str, str]

_SAME_TERMINAL = (
    "stealth fish meet the natural stock's own terminal fishery wherever they go "
    "(for escapement loss; see correct_for_straying)"
)


def broken_assumptions(design: Design) -> list[str]:
    """Describe each assumption that does not hold, and name the stocks that it affects."""
    stocks: dict[str, list[str]] = defaultdict(list)
    for stock, assumption in _Audit(design).breaches():
        if stock not in stocks[assumption]:
            stocks[assumption].append(stock)
    return [
        f"The estimates assume that {assumption}. That does not hold"
        + (f" for {listing(names)}." if any(names) else " here.")
        for assumption, names in stocks.items()
    ]


class _Audit(Likeness):
    def __init__(self, design: Design) -> None:
        super().__init__(scenario := design.scenario)
        self.methods = [e for e in design.estimators.values() if isinstance(e, Moments)]
        self.wants_loss = scenario.selective and scenario.years >= 2 * len(scenario.ages) - 1

    def breaches(self) -> Iterator[Breach]:
        yield from self._tags()
        yield from self._weirs()
        for component in self.scenario.components:
            if component.origin is Origin.NATURAL:
                yield from self._natural(component)
        if self.wants_loss:
            yield from self._loss()
        for method in self.methods:
            if isinstance(method, Joint):
                yield from self._declared(method)

    def _declared(self, joint: Joint) -> Iterator[Breach]:
        if joint.closed_sea and self.scenario.other_stocks:
            yield "", "no other basin's fish are in the ocean catch (joint's other_stocks)"
        if joint.shared_ocean_rates == "surrogates":
            return
        pools = defaultdict(list)
        for component in self.scenario.components:
            if component.origin is Origin.HATCHERY:
                pools[ocean_pool(joint.shared_ocean_rates, component.stock)].append(component)
        for pool in pools.values():
            if len(set(map(self.life, pool))) > 1:
                why = "tagged groups mature and are fished alike (joint's shared_ocean_rates)"
                yield from ((component.stock, why) for component in pool)

    def _tags(self) -> Iterator[Breach]:
        scenario = self.scenario
        surveyed = [survey for survey in surveys(scenario) if survey.sampler.rate]
        yield from self._lost_tags(surveyed)
        agings = [survey.sampler.aging or survey.aging for survey in surveyed]
        if any(isinstance(survey.sampler, BiasedSampler) for survey in surveyed):
            yield "", "all the fish in a place are equally likely to be sampled"
        if any(a.genotyping_rate for a in agings) and scenario.marking.parentage_tag_rate.mistaken:
            yield "", "the parentage tag rate is what the analysts believe"
        if any(aging.otoliths and aging.otolith_miss_rate.mistaken for aging in agings):
            yield "", "the share of otolith marks that is missed is what the analysts believe"
        achieved = scenario.marking.achieved
        if abs(achieved.mean() - achieved.typical()) > 1e-9:
            yield "", "the achieved marking rate is, on average, its mode"
        matrices = (aging.matrix or {} for aging in agings)
        misread = any(row.get(age, 0) < 1 for matrix in matrices for age, row in matrix.items())
        if (
            misread
            and any(not isinstance(method, Joint) for method in self.methods)
            and scenario.natural_stocks
            and (self.landing or self.wants_loss)
        ):
            yield "", "scales are read without error (for moments)"

    def _lost_tags(self, surveyed: Sequence[Survey]) -> Iterator[Breach]:
        """Name the losses of tags that the clipped fish without one cannot make good."""
        marking = self.scenario.marking
        missing = {survey.kind for survey in surveyed if survey.sampler.tag_detection < 1}
        if marking.alternative.clips_remainder:
            why = "since a small loss does not show among the clipped fish that never had one"
            if marking.tag_loss:
                yield "", f"no fish sheds its tag, {why}"
            if missing:
                yield "", f"every tag in a sample is found, {why}"
        if not any(survey.kind is Kind.OCEAN for survey in surveyed):
            return
        foreign = any(other.clipped for other in self.scenario.other_stocks.values())
        for method in self.methods:
            if not method.closed_sea and (Kind.OCEAN in missing or (missing and foreign)):
                yield "", "crews at sea find tags as well as the best inland (see other_stocks)"
            if method.closed_sea and foreign and not isinstance(method, Joint):
                yield "", "no other basin's fish are in the ocean catch (moments' other_stocks)"

    def _stand_ins(self, natural: StockComponent) -> list[StockComponent]:
        surrogate = self.scenario.natural_stocks[natural.stock].surrogate
        components = [line for line in self.scenario.components if line.stock == surrogate]
        if surrogate not in self.scenario.hatcheries:
            return components
        releases = self.scenario.hatcheries[surrogate].all_releases

        def holding(group: str, among: list[StockComponent]) -> list[StockComponent]:
            sizes = ((line, getattr(releases[line.release], group)) for line in among)
            return [line for line, size in sizes if any(size.values.values())]

        tagged = holding("stealth" if self.scenario.selective else "surrogate", components)
        return holding("surrogate", tagged) or tagged or components

    def _natural(self, natural: StockComponent) -> Iterator[Breach]:
        stock = natural.stock
        if {home for home, share in natural.returns_to.items() if share} != {natural.home}:
            yield stock, "natural fish all go home"
        if any(self._taken_on_the_way(natural, way) for way in self.migrations(natural)):
            yield stock, "natural fish are counted inland only in their own watershed"
        if not (self.landing or self.wants_loss):
            return
        if any(self._caught_but_never_home(natural, age) for age in natural.ages):
            yield stock, "every age that is caught before home also returns to the river"
        for stand_in in self._stand_ins(natural):
            if self.life(natural) != self.life(stand_in) or self.scenario.yearly_correlation < 1:
                yield stock, "a natural stock matures and is fished at sea as its surrogate is"
            if len(self.passages(natural, False) | self.passages(stand_in, False)) > 1:
                yield stock, "a natural stock and its surrogate run the same risks in the river"
            pooled = self.wants_loss and not all(m.correct_for_straying for m in self.methods)
            if pooled and len(self.passages(natural, True) | self.passages(stand_in, True)) > 1:
                yield stock, _SAME_TERMINAL
            corrected = self.wants_loss and any(m.correct_for_straying for m in self.methods)
            together = stand_in.life_history.run_type == natural.life_history.run_type
            if corrected and not (together and stand_in.returns_to.get(natural.home)):
                yield stock, "stealth fish come to the stock's river (for correct_for_straying)"

    def _taken_on_the_way(self, natural: StockComponent, passages: Sequence[Passage]) -> bool:
        """Say whether another watershed's fishery, or a weir below home, takes a natural stock."""
        tagged = any(self.scenario.natural_stocks[natural.stock].tagged.values.values())
        return any(
            any(period.kind is Kind.TERMINAL for period in passage.fishing)
            or (passage.weir and (tagged or passage.weir.removes != "clipped"))
            for passage in passages[:-1]
        )

    def _weirs(self) -> Iterator[Breach]:
        """A weir that sorts by the clip parts fish from the tags that stand for them."""
        scenario = self.scenario
        by_cfm = not (scenario.marking.alternative.clips_remainder or scenario.selective)
        for component in scenario.components:
            if component.origin is not Origin.HATCHERY:
                continue
            weirs = [passage.place.weir for way in self.migrations(component) for passage in way]
            sorts = any(weir and weir.removes == "clipped" for weir in weirs)
            if sorts and (by_cfm or self.wants_loss):
                yield component.stock, "no weir removes clipped fish and lets their siblings pass"

    def _caught_but_never_home(self, component: StockComponent, age: int) -> bool:
        def means(rate: RateTable) -> list[float]:
            distributions = rate.at_age(age, component.stock)
            return [distribution.mean() if distribution else 0.0 for distribution in distributions]

        rates = [
            rate for name in self.landing for rate in means(self.scenario.fisheries[name].rate)
        ]
        immature = age < component.ages[-1] and 0 in means(component.life_history.maturation)
        return 1 in rates or (immature and any(rates))

    def _loss(self) -> Iterator[Breach]:
        scenario = self.scenario
        measured = any(line.life_history.length for line in scenario.components)
        gears = [fishery.gear for fishery in scenario.fisheries.values()]
        river_deaths = [
            rate
            for component in scenario.components
            for way in self.migrations(component)
            for rate in (
                component.life_history.holding_mortality,
                *(p.place.mortality for p in way),
            )
        ]
        if not all(rate.is_zero for rate in river_deaths) or any(
            g.drop_off != ZERO or g.clipped_released or (g.size_limit and measured) for g in gears
        ):
            yield "", "surrogates killed by gear or river are all landed (for escapement loss)"
        ocean = [
            season
            for timetable in self.timetables
            for name, season in timetable.seasons.items()
            if season.days and name in scenario.ocean_fisheries
        ]
        roles = [stage.life_cycle_role for stage in scenario.life_cycle]
        published = roles == [stage.life_cycle_role for stage in PUBLISHED_ORDER]
        for component in scenario.components:
            days = [
                step.day for step in self.timetables[0].year_at_sea(component) if not step.periods
            ]
            if not published or any(s.start < days[0] or s.end > days[1] for s in ocean):
                yield "", "fish survive, are fished at sea and then mature (for escapement loss)"
            if component.origin is Origin.HATCHERY:
                yield from self._hatchery_loss(component)

    def _hatchery_loss(self, component: StockComponent) -> Iterator[Breach]:
        release = self.scenario.hatcheries[component.stock].all_releases[component.release]
        if any(release.stealth.values.values()) and not any(release.surrogate.values.values()):
            yield component.stock, "stealth fish are released with surrogates (for escapement loss)"
        for age in component.ages[1:]:
            for true in component.life_history.survival.at_age(age, component.stock):
                mean = true.mean() if true else 0.0
                if any(abs(mean - m.survival_to(age)) > 1e-9 for m in self.methods):
                    yield (
                        component.stock,
                        "mean survival is the assumed_survival (for escapement loss)",
                    )
