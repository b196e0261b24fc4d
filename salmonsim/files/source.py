"""Where a scenario's values came from, so that it can be varied and its mistakes located."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from salmonsim.core.errors import KeyPath, Location, Problem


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
        located = [replace(p, place=p.place or self.place_of(p.path)) for p in problems]
        return sorted(
            located, key=lambda p: (p.file, Location.of(p.place).sheet or "", p.line or 0)
        )

    def replacing(self, section: str, key: str, value: object, place: str) -> "Source":
        """Give a copy in which one value comes from somewhere else."""
        entries = self.data.get(section)
        changed = {**(entries if isinstance(entries, dict) else {}), key: value}
        kept = {path: at for path, at in self.places.items() if path[:2] != (section, key)}
        return Source({**self.data, section: changed}, {**kept, (section, key): place})
