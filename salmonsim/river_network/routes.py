"""The way between the sea and a place, and the time that fish spend in each place on it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from salmonsim.core.clock import MOMENTS_A_DAY
from salmonsim.river_network.places import Passage, Place


@dataclass(frozen=True, eq=False)
class Route:
    """The places that a fish swims from the sea, by name and in order."""

    places: Mapping[str, Place]

    @property
    def names(self) -> list[str]:
        return list(self.places)

    def downstream(self) -> Iterator[tuple[str, Place]]:
        """Yield the places in the order in which juveniles meet them."""
        for name in reversed(self.names):
            yield name, self.places[name]

    def upstream(
        self, departure: float, km_per_day: float, holds_until: float | None
    ) -> Iterator[Passage]:
        """Date each place for adults that leave the sea on the day `departure`.

        They swim at a steady speed. In the last place they hold until their spawning date,
        `holds_until`, if they have one.
        """
        entry, destination = float(departure), self.names[-1]
        for name, place in self.places.items():
            exit = round((entry + place.km / km_per_day) * MOMENTS_A_DAY) / MOMENTS_A_DAY
            if name == destination and holds_until is not None:
                exit = max(entry, float(holds_until))
                yield Passage(name, place, entry, exit, is_destination=True, holding=True)
            else:
                yield Passage(name, place, entry, exit, is_destination=name == destination)
            entry = exit
