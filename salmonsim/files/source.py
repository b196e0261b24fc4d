"""Where a scenario's values came from, so that it can be varied and its mistakes located."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from salmonsim.core.errors import KeyPath, Location, Problem


class Doubtful(Location):
    """The place of a value that was read, but perhaps not as it was meant.

    The doubt thus follows the value through `extend`, and ends when another value replaces it.
    """

    why: str

    @classmethod
    def if_so(cls, place: Location, why: str | None) -> Location:
        if not why:
            return place
        doubtful = cls(place.file, place.line, place.sheet, place.column, place.unit)
        doubtful.why = why
        return doubtful


@dataclass(frozen=True)
class Source:
    """Plain data with its `$name` references intact, and the file and line of each value."""

    # Scenarios that resolve alike are equal, wherever they were written.
    data: dict[str, Any] = field(default_factory=dict, compare=False)
    places: Mapping[KeyPath, str] = field(default_factory=dict, compare=False)

    def place_of(self, path: KeyPath) -> Location:
        """Give the place of a value, or else of the nearest entry that holds it."""
        prefixes = (path[:depth] for depth in range(len(path), -1, -1))
        return Location.of(next((self.places[p] for p in prefixes if p in self.places), ""))

    def locate(self, problems: Iterable[Problem]) -> list[Problem]:
        """Give each problem its place, and put them in the order of the file."""
        located = _once_a_cell(replace(p, place=p.place or self.place_of(p.path)) for p in problems)
        return sorted(
            located, key=lambda p: (p.file, Location.of(p.place).sheet or "", p.line or 0)
        )

    def doubts(self) -> Iterator[Problem]:
        """Yield a warning, once, for each value in use that may have been misread."""
        said = set()
        for path, place in self.places.items():
            if isinstance(place, Doubtful) and self._holds(path):
                # A name stands on many lines, but each cell of a workbook needs its own mending.
                if (doubt := (place.sheet and place, place.why)) not in said:
                    yield Problem(place.why, place=place)
                said.add(doubt)

    def _holds(self, path: KeyPath) -> bool:
        value: Any = self.data
        try:
            for key in path:
                value = value[key]
        except (LookupError, TypeError):
            return False
        return True

    def replacing(self, section: str, key: str, value: object, place: str) -> "Source":
        """Give a copy in which one value comes from somewhere else."""
        entries = self.data.get(section)
        changed = {**(entries if isinstance(entries, dict) else {}), key: value}
        kept = {path: at for path, at in self.places.items() if path[:2] != (section, key)}
        return Source({**self.data, section: changed}, {**kept, (section, key): place})


def _once_a_cell(problems: Iterable[Problem]) -> Iterator[Problem]:
    """Join the mistakes that one cell of a workbook causes in all the stocks that use it."""
    alike: dict[object, list[Problem]] = {}
    for problem in problems:
        place = Location.of(problem.place)
        shared = place.sheet and (place.column or not place.line)
        key = (place, problem.message, problem.path[-1:]) if shared else problem
        alike.setdefault(key, []).append(problem)
    for first, *others in alike.values():
        yield replace(first, path=tuple(k for k in first.path if all(k in p.path for p in others)))
