"""The table of places, which ties RMIS's locations and hatcheries to watersheds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from salmonsim.core.errors import Problem, quote
from salmonsim.field_data.rmis.codes import location_code, water_of
from salmonsim.files.tables.table import Column, Names, Table, read_table

WATERSHED, MAINSTEM, ESTUARY, SEA = "watershed", "mainstem", "estuary", "sea"
COLUMNS = (
    Column("location", aliases=("location_code", "place")),
    Column("watershed", aliases=("river",)),
    Column("kind", optional=True, choices=(WATERSHED, MAINSTEM, ESTUARY)),
)
BUNDLED = Path(__file__).with_name("central-valley-places.csv")


class Place(NamedTuple):
    #: Empty at sea.
    watershed: str
    kind: str = WATERSHED
    #: False if no table lists it, so that its watershed is only a guess.
    placed: bool = True


@dataclass(frozen=True)
class Places:
    """Finds the watershed of a location. Codes nest: `6FCSAFEA` holds `6FCSAFEA FRFH`."""

    #: The user's table and then the bundled one, each by location code or name.
    tables: tuple[Mapping[str, Place], ...]
    #: The names of the spawning grounds in the files, by code, for what the tables leave out.
    rivers: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, own: Table | None, problems: list[Problem]) -> "Places":
        return cls((_entries(own, problems) if own else {}, _bundled()))

    def knowing(self, rivers: Mapping[str, str]) -> "Places":
        return replace(self, rivers=rivers)

    def find(self, code: str, name: str) -> Place:
        """Place a location. One that no table lists joins a river that holds it, or is its own."""
        own, bundled = self.tables
        if place := own.get(location_code(name)):
            return place
        # The closest fit wins, so that a user's entry for a river leaves its tributaries alone.
        for part in _nest(code):
            if place := own.get(part) or bundled.get(part):
                return place
        if water_of(code) == "M":
            return Place("", SEA)
        river = next((self.rivers[part] for part in _nest(code) if part in self.rivers), name)
        return own.get(location_code(river)) or Place(river, placed=False)


def _nest(code: str) -> Iterator[str]:
    """Give a code, and then each wider one that holds it."""
    while code:
        yield code
        code = code.rpartition(" ")[0] if water_of(code) else ""


@cache
def _bundled() -> dict[str, Place]:
    return _entries(read_table(BUNDLED, COLUMNS), [], Names())


def _entries(table: Table, problems: list[Problem], names: Names | None = None) -> dict[str, Place]:
    if names is None:
        names = Names()
        for place in _bundled().values():
            names.add(place.watershed)
    entries: dict[str, Place] = {}
    for row, values in table.sound_records():
        place = Place(names.add(values["watershed"]), values["kind"] or WATERSHED)
        if entries.setdefault(location_code(values["location"]), place) != place:
            why = f"{quote(values['location'])} is in an earlier row, with another watershed"
            problems.append(table.problem(row, "location", why))
    return entries
