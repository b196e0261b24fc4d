"""Each fate's probability, as the product of the steps that lead to it."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from salmonsim.core.fish import INCIDENTAL, Event, Fate
from salmonsim.river_network.network import RiverNetwork
from salmonsim.teaching.steps import Step

Factors = tuple[tuple[str, float], ...]

_CAUGHT = (Fate.LANDED, *INCIDENTAL)
_AT_THE_END: dict[str, int] = {Fate.HATCHERY: 1, Fate.WEIR: 2, Fate.SPAWNED: 3}
_PASSED: dict[str, str] = {
    Event.MATURED: "stay",
    Fate.HATCHERY: "pass hatchery",
    Fate.WEIR: "pass weir",
    **dict.fromkeys(_CAUGHT, "escape"),
}
_MET: dict[str, str] = {
    Event.MATURED: "mature",
    Fate.LANDED: "landed",
    Fate.HATCHERY: "enter",
    Fate.WEIR: "removed",
    **dict.fromkeys(INCIDENTAL, "killed"),
}


@dataclass(frozen=True)
class Path:
    """One way for a life to end."""

    #: All the steps of that kind, age and place, as one.
    end: Step
    factors: Factors

    @property
    def probability(self) -> float:
        return math.prod(chance for _, chance in self.factors)

    @property
    def product(self) -> str:
        return " \u00d7 ".join(f"{word} {chance:.3g}" for word, chance in self.factors)


def _pooled(steps: Iterable[Step]) -> list[Step]:
    """Join the like steps of several weeks or ocean areas."""
    pooled: dict[tuple[str, str, str], Step] = {}
    for step in steps:
        place = step.waters
        earlier = pooled.get(key := (place, step.what, step.by))
        pooled[key] = replace(step, place=place, fish=step.fish + (earlier.fish if earlier else 0))
    return list(pooled.values())


def _along(steps: Sequence[Step], fish: float, factors: Factors) -> tuple[list[Path], Factors]:
    """Give the ways out of a line of steps, and the factors of the fish that pass them all."""
    paths = []
    # The fish that a fishery lands and those that it kills otherwise are one step.
    for _, together in itertools.groupby(steps, lambda s: (s.place, s.by or s.what)):
        exits = list(together)
        for step in exits:
            last = (
                ()
                if step.what == Fate.SPAWNED
                else ((_MET.get(step.what, "die"), step.fish / fish),)
            )
            paths.append(Path(step, factors + last))
        left = fish - sum(step.fish for step in exits)
        if left < 1e-12 * fish:
            break
        factors, fish = (*factors, (_PASSED.get(exits[0].what, "survive"), left / fish)), left
    return paths, factors


def paths(expected: Sequence[Step], network: RiverNetwork) -> Iterator[Path]:
    """Work through the steps of a life of expected values."""
    groups: dict[tuple[int, str], list[Step]] = defaultdict(list)
    for step in expected[1:]:
        groups[step.age, step.destination].append(step)
    at_sea, factors = sum(s.fish for s in expected if s.what == Event.RELEASED), Factors()
    for age in sorted({age for age, _ in groups}):
        year = _pooled(groups[age, ""])
        ways, factors = _along(year, at_sea, factors)
        at_sea -= sum(step.fish for step in year)
        for way in ways:
            if way.end.what != Event.MATURED:
                yield way
                continue
            for home in (home for own, home in groups if home and own == age):
                yield from _up_river(_pooled(groups[age, home]), way, network.route(home).names)


def _up_river(steps: Sequence[Step], run: Path, route: Sequence[str]) -> list[Path]:
    start = next(step for step in steps if step.what == Event.BOUND_FOR)
    fork = (("turn", start.rate),) if start.rate < 1 else ()
    rest = [step for step in steps if step is not start]
    rest.sort(key=lambda s: (route.index(s.place), _AT_THE_END.get(s.what, 0)))
    return _along(rest, start.fish, run.factors + fork)[0]
