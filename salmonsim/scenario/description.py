"""A river system, its stocks and fisheries, and a marking and sampling programme."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any

from pydantic import field_validator

from salmonsim.core import limits
from salmonsim.core.fish import Origin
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
from salmonsim.entities.hatchery import Hatchery
from salmonsim.entities.life_cycle import PUBLISHED_ORDER, AnyStage
from salmonsim.entities.life_history import LifeHistory
from salmonsim.entities.marking import Marking
from salmonsim.entities.stocks import Lineage, NaturalStock, OtherStock
from salmonsim.estimators.estimator import AnyEstimator, Estimator
from salmonsim.fisheries.fishery import Fishery
from salmonsim.river_network.network import RiverNetwork
from salmonsim.river_network.places import OCEAN, Place
from salmonsim.sampling.aging import Aging
from salmonsim.sampling.observations import Kind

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
    marking: Marking
    aging: Aging = Aging()
    ocean_areas: Names = (OCEAN,)
    river: dict[Name, Place]
    life_histories: dict[Name, LifeHistory]
    life_cycle: tuple[AnyStage, ...] = PUBLISHED_ORDER
    """The stages of each year at sea, in order."""
    hatcheries: dict[Name, Hatchery] = {}
    natural_stocks: dict[Name, NaturalStock] = {}
    """Each bears the name of its watershed."""
    other_stocks: dict[Name, OtherStock] = {}
    fisheries: dict[Name, Fishery] = {}
    spawner_weights: Annotated[dict[int, float], age_table(parse_number)] = {2: 0.0}
    """What a spawner of each age counts for in recruitment. An age left out counts 1."""
    yearly_correlation: Fraction = 1.0
    """How closely stocks share good and bad years."""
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
        homes = {*self.natural_stocks, *(h.watershed for h in self.hatcheries.values())}
        return RiverNetwork(self.river, homes)

    @cached_property
    def lineages(self) -> list[Lineage]:
        """Every release and wild stock, with its defaults filled in."""
        return list(self._lineages())

    @cached_property
    def ages(self) -> range:
        """The ages from the youngest of any stock to the oldest."""
        ranges = [lineage.ages for lineage in self.lineages]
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

    def _lineages(self) -> Iterator[Lineage]:
        for stock, hatchery in self.hatcheries.items():
            for name, release in hatchery.all_releases.items():
                history, areas = self._life(release.life_history or hatchery.life_history)
                homes = release.returns_to or hatchery.returns_to or {hatchery.watershed: 1.0}
                survival = release.initial_survival
                yield Lineage(stock, name, Origin.HATCHERY, history, homes, areas, survival)
        for stock, natural in self.natural_stocks.items():
            name = natural.life_history or self.hatcheries[natural.surrogate].life_history
            history, areas = self._life(name)
            homes = natural.returns_to or {stock: 1.0}
            yield Lineage(stock, "", Origin.NATURAL, history, homes, areas)
        for stock, other in self.other_stocks.items():
            history, areas = self._life(other.life_history)
            yield Lineage(stock, "", Origin.OTHER, history, {}, areas)

    def _life(self, name: str) -> tuple[LifeHistory, dict[str, float]]:
        history = self.life_histories[name]
        shares = history.ocean_areas or dict.fromkeys(self.ocean_areas, 1.0)
        return history, {area: share for area, share in shares.items() if share}
