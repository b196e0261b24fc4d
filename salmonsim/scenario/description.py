"""A river system, its stocks and fisheries, and a marking and sampling programme."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any

from pydantic import field_validator

from salmonsim.core import limits
from salmonsim.core.fish import MarkGroup, Origin
from salmonsim.core.model import Model
from salmonsim.core.tables import age_table
from salmonsim.core.values import (
    SCALAR_SCHEMA,
    Fraction,
    Name,
    Names,
    Number,
    parse_number,
    parse_year,
    whole_number,
    written_as,
)
from salmonsim.entities.fitness import OptionalFitness
from salmonsim.entities.hatchery import Hatchery
from salmonsim.entities.life_cycle import PUBLISHED_ORDER, AnyStage
from salmonsim.entities.life_history import LifeHistory
from salmonsim.entities.marking import Marking
from salmonsim.entities.stocks import NaturalStock, OtherStock, StockComponent
from salmonsim.entities.straying import Straying
from salmonsim.entities.year_types import AnyYearTypes
from salmonsim.estimators.estimator import AnyEstimator, Estimator
from salmonsim.fisheries.fishery import Fishery
from salmonsim.fisheries.objectives import Objective
from salmonsim.fisheries.plans import HarvestPlan
from salmonsim.river_network.network import RiverNetwork
from salmonsim.river_network.places import OCEAN, Place
from salmonsim.sampling.aging import Aging
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.grounds import grounds_of

FORMAT = 1


def parse_format(value: object) -> int:
    if (version := whole_number(1, 999)(value)) > FORMAT:
        raise ValueError(f"format {version} needs a newer salmonsim; this one reads {FORMAT}")
    return version


Format = Annotated[int, written_as(parse_format, {"enum": [FORMAT]})]
Years = Annotated[int, written_as(whole_number(1, limits.YEARS), SCALAR_SCHEMA)]
Replicates = Annotated[int, written_as(whole_number(1, limits.REPLICATES), SCALAR_SCHEMA)]
Seed = Annotated[int, written_as(whole_number(0, limits.SEED), SCALAR_SCHEMA)]


class Risk(Model):
    """The RISK score: weighted chances of estimating too many fish and too few."""

    over: Number = 0.2
    """An estimate counts as too high when it is more than this share above the truth."""
    over_weight: Number = 2.0
    under: Fraction = 0.1
    """An estimate counts as too low when it is more than this share below the truth."""
    under_weight: Number = 1.0


class Description(Model):
    """The keys of a scenario file, and what follows from them once they are known to agree."""

    format: Format = FORMAT
    name: Name = "Scenario"
    description: str = ""
    parameters: dict[str, Any] = {}
    """Values that are written $name elsewhere, and that --set and studies can vary."""
    first_year: Annotated[int, written_as(parse_year, SCALAR_SCHEMA)] = 1
    """The number of the first recorded run year."""
    years: Years = 1
    replicates: Replicates = 1000
    seed: Seed = 1
    marking: Marking = Marking()
    aging: Aging = Aging()
    ocean_areas: Names = (OCEAN,)
    river: dict[Name, Place]
    life_histories: dict[Name, LifeHistory]
    life_cycle: tuple[AnyStage, ...] = PUBLISHED_ORDER
    """The stages of each year at sea, in order."""
    hatcheries: dict[Name, Hatchery] = {}
    natural_stocks: dict[Name, NaturalStock] = {}
    """Each bears the name of its watershed, unless it names one."""
    other_stocks: dict[Name, OtherStock] = {}
    fisheries: dict[Name, Fishery] = {}
    harvest_plans: dict[Name, HarvestPlan] = {}
    objectives: dict[Name, Objective] = {}
    spawner_weights: Annotated[dict[int, float], age_table(parse_number)] = {2: 0.0}
    """What a spawner of each age counts for in recruitment. An age left out counts 1."""
    yearly_correlation: Fraction = 1.0
    """How closely stocks share good and bad years."""
    yearly_persistence: Fraction = 0.0
    """How closely each year's luck follows the year before's."""
    year_types: AnyYearTypes | None = None
    """Kinds of year, such as droughts, by which any rate may vary."""
    fitness: OptionalFitness = None
    """Set to true for Ford's model of domestication, or give its settings."""
    estimators: dict[Name, AnyEstimator] = {}
    """Options for estimators, under the names that --estimator takes."""
    risk: Risk = Risk()

    @field_validator("estimators", mode="before")
    @classmethod
    def _type_from_name(cls, entries: Any) -> Any:
        if not isinstance(entries, dict):
            return entries
        return {k: {"type": k, **v} if isinstance(v, dict) else v for k, v in entries.items()}

    def estimator(self, name: str) -> Estimator:
        """Find an estimator, with any options that this scenario gives it."""
        return Estimator.named(name, self.estimators)

    @cached_property
    def network(self) -> RiverNetwork:
        hatcheries = (hatchery.watershed for hatchery in self.hatcheries.values())
        return RiverNetwork(self.river, {*map(self.home_of, self.natural_stocks), *hatcheries})

    def home_of(self, stock: str) -> str:
        """Give a natural stock's watershed."""
        return self.natural_stocks[stock].watershed or stock

    @cached_property
    def spawning_grounds(self) -> dict[tuple[str, str], str]:
        """The name of each watershed's spawning ground for each run type that comes there."""
        return grounds_of(self.network, self.components, self.fisheries.values())

    @cached_property
    def grounds(self) -> list[str]:
        return sorted(self.spawning_grounds.values())

    @cached_property
    def _run_types(self) -> dict[tuple[str, str], str]:
        return {(c.stock, c.release): c.life_history.run_type for c in self.components}

    def ground_of(self, fish: MarkGroup, place: str) -> str:
        """Give the ground to which fish in a watershed belong. Other places keep their names."""
        return self.spawning_grounds.get((place, self._run_types[fish.stock, fish.release]), place)

    @cached_property
    def reared(self) -> set[tuple[str, str, str]]:
        """Each hatchery, with its watershed and each run type that it rears and so takes in."""
        return {
            (component.stock, component.home, component.life_history.run_type)
            for component in self.components
            if component.origin is Origin.HATCHERY
        }

    @cached_property
    def hatcheries_at(self) -> dict[tuple[str, str], dict[str, Hatchery]]:
        """For each watershed and run type that has any, the hatcheries that take its fish in."""
        by_ground: dict[tuple[str, str], dict[str, Hatchery]] = {}
        for name, watershed, run_type in sorted(self.reared):
            by_ground.setdefault((watershed, run_type), {})[name] = self.hatcheries[name]
        return by_ground

    @cached_property
    def ocean_fisheries(self) -> frozenset[str]:
        kinds = {name: self.kind_of(fishery.at[0]) for name, fishery in self.fisheries.items()}
        return frozenset(name for name, kind in kinds.items() if kind is Kind.OCEAN)

    def quotas(self, year: int) -> dict[str, float]:
        """Give the fish that may be landed in a run year, by each fishery that has a quota."""
        quotas = {}
        for name, fishery in self.fisheries.items():
            if (
                fishery.control.sets_quota
                and (fish := fishery.control.checked_quota(year)) is not None
            ):
                quotas[name] = fish
        return quotas

    @cached_property
    def surveyed(self) -> bool:
        """Whether any catch or spawning ground is surveyed, so that there is a programme."""
        samplers = [fishery.sampling for fishery in self.fisheries.values()]
        samplers += [p.spawning_survey for p in self.river.values() if p.spawning_survey]
        return any(sampler.rate for sampler in samplers)

    @property
    def steered(self) -> bool:
        """Whether the programme's estimates decide any harvest."""
        return any(plan.forecast.closed_loop_forecast for plan in self.harvest_plans.values())

    @cached_property
    def components(self) -> list[StockComponent]:
        """Every release and wild stock, with its defaults filled in."""
        return list(self._components())

    @cached_property
    def ages(self) -> range:
        """The ages from the youngest of any stock to the oldest."""
        ranges = [component.ages for component in self.components]
        return range(min(r.start for r in ranges), max(r.stop for r in ranges))

    @property
    def run_years(self) -> range:
        return range(self.first_year, self.first_year + self.years)

    @cached_property
    def selective(self) -> bool:
        """Whether stealth fish are released, as they are when any fishery is mark-selective."""
        alternative = self.marking.alternative
        selects = [fishery.is_selective(alternative) for fishery in self.fisheries.values()]
        return any(selects) if selects else alternative.selective

    @property
    def regime(self) -> str:
        """The alternative, and whether some fisheries depart from it."""
        alternative = self.marking.alternative
        rules = {fishery.is_selective(alternative) for fishery in self.fisheries.values()}
        return f"{alternative} (mixed)" if rules - {alternative.selective} else str(alternative)

    def kind_of(self, place: str) -> Kind:
        """Say which kind of fishery lies in a place."""
        if place not in self.river:
            return Kind.OCEAN
        return Kind.TERMINAL if self.network.is_watershed(place) else Kind.MAINSTEM

    def places_of(self, fishery: Fishery) -> tuple[str, ...]:
        return self.ocean_areas if OCEAN in fishery.at else fishery.at

    def _components(self) -> Iterator[StockComponent]:
        histories, areas = self.life_histories, self.ocean_areas
        for stock, hatchery in self.hatcheries.items():
            for name, release in hatchery.all_releases.items():
                history = histories[release.life_history or hatchery.life_history]
                rate = release.straying or (None if release.returns_to else hatchery.straying)
                yield StockComponent(
                    *(stock, name, Origin.HATCHERY, history, areas),
                    start=release.at or hatchery.watershed,
                    straying=Straying(
                        hatchery.watershed, release.returns_to or hatchery.returns_to, rate
                    ),
                    initial_survival=release.initial_survival,
                )
        for stock, natural in self.natural_stocks.items():
            history, home = histories[self.life_history_of(stock) or ""], self.home_of(stock)
            straying = Straying(home, natural.returns_to, natural.straying)
            yield StockComponent(stock, "", Origin.NATURAL, history, areas, home, straying)
        for stock, other in self.other_stocks.items():
            yield StockComponent(stock, "", Origin.OTHER, histories[other.life_history], areas)

    def life_history_of(self, stock: str) -> str | None:
        """Give a natural stock's own, or else its surrogate's, or else the only one there is."""
        natural = self.natural_stocks[stock]
        if natural.life_history is None and natural.surrogate in self.hatcheries:
            return self.hatcheries[natural.surrogate].life_history
        only = next(iter(self.life_histories)) if len(self.life_histories) == 1 else None
        return natural.life_history or only
