"""Escapement: of the adults that reach a watershed, hatcheries take some and the rest spawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_up, divide
from salmonsim.core.clock import Priority, Process
from salmonsim.core.errors import InputError
from salmonsim.core.fish import Event, Fate, Origin
from salmonsim.entities import fitness
from salmonsim.entities.adults import Adults
from salmonsim.entities.basin import Basin
from salmonsim.entities.fish import Brood
from salmonsim.entities.fitness import Fitness
from salmonsim.entities.hatchery import Hatchery
from salmonsim.entities.stocks import NaturalStock
from salmonsim.river_network.places import Weir


@dataclass
class Reproduction:
    """What one year's spawning gave, by stock and replicate. broods.py starts lives from it."""

    #: The fish of every origin that spawned in each natural stock's river, weighted by age.
    spawners: dict[str, Array] = field(default_factory=dict)
    #: The juveniles that they gave.
    recruits: dict[str, Counts] = field(default_factory=dict)
    #: The proportionate natural influence.
    pni: dict[str, Array] = field(default_factory=dict)
    #: The mean trait of this year's brood, where the scenario has fitness.
    traits: dict[str, Array] = field(default_factory=dict)
    #: For each hatchery with a broodstock, its adults: those of natural origin, and all.
    broodstock: dict[str, tuple[Counts, Counts]] = field(default_factory=dict)
    #: And the part of its planned release that their eggs give.
    release_share: dict[str, Array] = field(default_factory=dict)


@dataclass(eq=False)
class SpawningGround:
    """One watershed in one year, for the adults of one run type, whatever their stock."""

    #: That of its natural stock, if it has one.
    name: str
    basin: Basin
    #: Where it writes down the young that its adults give.
    reproduction: Reproduction
    #: None where no stock is born here, and in a projection, which needs no young.
    stock: NaturalStock | None
    #: Those here that rear this run type.
    hatcheries: Mapping[str, Hatchery]
    weir: Weir | None
    #: What a spawner of each age counts for. An age left out counts 1.
    spawner_weights: Mapping[int, float]
    fitness: Fitness | None
    #: The adults that have arrived.
    escapement: dict[Brood, Adults] = field(default_factory=dict)
    finished: bool = False

    def receive(self, adults: Adults) -> None:
        """Let in adults that have come through every fishery."""
        if self.finished:
            raise InputError(f"a stage sent fish to {self.name} after its run had spawned")
        if adults.unfished is not None:
            self.basin.recorder.record_unfished_escapement(adults, adults.unfished)
            adults.unfished = None
        if adults.brood in self.escapement:
            self.escapement[adults.brood].join(adults)
        else:
            self.escapement[adults.brood] = adults

    def process(self, day: float) -> Process:
        """Wait until the whole run is in, and bring it to its end.

        The simulation starts this each year. The `day` is the same for all the grounds of a run
        type: the latest on which any of its fish arrive, or stop holding. So every hatchery has
        chosen its broodstock before any river spawns.
        """
        yield self.basin.clock.until(day, Priority.HATCHERY_INTAKE)
        escapement = sorted(self.escapement.values(), key=lambda adults: adults.brood.key)
        if self.hatcheries:
            self.enter_hatcheries(escapement, day)
        if self.weir:
            for adults in escapement:
                self.weir.remove_from(adults, day)
        yield self.basin.clock.until(day, Priority.SPAWNING)
        self.spawn(escapement)
        self.die_after_spawning(escapement)
        self.finished = True

    def enter_hatcheries(self, escapement: Sequence[Adults], day: float) -> None:
        """Let each fish enter one hatchery or stay in the river. Then each picks its broodstock."""
        arrivals: dict[str, list[tuple[Counts, Share]]] = {name: [] for name in self.hatcheries}
        for adults in escapement:
            rates = [hatchery.intake.rate(adults, day) for hatchery in self.hatcheries.values()]
            staying = np.maximum(1 - sum(rates), 0.0)
            counts = adults.draws.split(adults.count, [*rates, staying])
            for name, count, rate in zip(self.hatcheries, counts, rates, strict=False):
                arrivals[name].append((count, rate))
        inside = {
            name: hatchery.take_in(name, self, escapement, arrivals[name])
            for name, hatchery in self.hatcheries.items()
        }
        for name, hatchery in self.hatcheries.items():
            hatchery.spawn(name, self, escapement, inside[name])

    def spawn(self, spawners: Sequence[Adults]) -> None:
        """Let the fish in the river spawn. Their young are the natural stock's next brood."""
        for adults in spawners:
            self.basin.recorder.record(adults, Event.SPAWNING, adults.count, 1.0)
        if self.stock:
            self._reproduce(self.stock, spawners)

    def die_after_spawning(self, spawners: Sequence[Adults]) -> None:
        for adults in spawners:
            adults.remove(Fate.SPAWNED, adults.count, 1.0)

    def _reproduce(self, stock: NaturalStock, spawners: Sequence[Adults]) -> None:
        size, name = self.basin.streams.size, self.name
        weighted, parents, effective = [], [], []
        for adults in spawners:
            fish = adults.count.sum(axis=0)
            hatchery_origin = adults.brood.component.origin is Origin.HATCHERY
            success = stock.relative_reproductive_success if hatchery_origin else 1.0
            weighted.append(fish * self.spawner_weights.get(adults.age, 1.0))
            parents.append(weighted[-1] * success)
            effective.append(fish * success)
        self.reproduction.spawners[name] = add_up(weighted, size).astype(float)
        self.reproduction.pni[name] = self._pni(spawners, effective)
        all_parents = add_up(parents, size).astype(float)
        rearing_fitness: Share = 1.0
        if model := self.fitness:
            pairs = zip(spawners, parents, strict=True)
            traits = add_up((fish * adults.brood.trait for adults, fish in pairs), size)
            mean_trait = divide(traits, all_parents, model.natural_start)
            self.reproduction.traits[name] = model.offspring(mean_trait, in_river=True)
            brood_fitness = model.in_river(self.reproduction.traits[name])
            all_parents = all_parents * brood_fitness**fitness.SPAWNING
            rearing_fitness = brood_fitness**fitness.REARING
        self.reproduction.recruits[name] = self._recruits(stock, all_parents, rearing_fitness)

    def _recruits(self, stock: NaturalStock, parents: Array, rearing_fitness: Share) -> Counts:
        year = self.basin.year
        draws = self.basin.streams.named("recruits", self.name, year)
        initial = stock.recruits.at(year)
        try:
            return stock.recruitment.draw(parents, year, initial, draws, rearing_fitness)
        except InputError as error:
            path = ("natural_stocks", self.name, "recruitment")
            raise InputError(problem.under(*path) for problem in error.problems) from error

    def _pni(self, spawners: Sequence[Adults], effective: Sequence[Array]) -> Array:
        """Give pNOB / (pNOB + pHOS), with the pNOB of the hatcheries whose fish spawn here.

        pNOB is the natural-origin share of a broodstock, and pHOS the hatchery-origin share of the
        `effective` spawners in the river.
        """
        size, hatchery_fish, times_pnob = self.basin.streams.size, [], []
        for adults, fish in zip(spawners, effective, strict=True):
            component = adults.brood.component
            if component.origin is Origin.HATCHERY:
                hatchery_fish.append(fish)
                if broodstock := self.reproduction.broodstock.get(component.stock):
                    times_pnob.append(np.where(fish > 0, fish * divide(*broodstock, np.nan), 0))
        hatchery_origin, total = add_up(hatchery_fish, size), add_up(effective, size)
        pnob = divide(add_up(times_pnob, size), hatchery_origin)
        pni = divide(pnob, pnob + divide(hatchery_origin, total), 1.0)
        return np.where((total > 0) & np.isfinite(pnob), pni, np.nan)
