"""What RMIS's codes mean. No other module reads a code's number."""

from enum import IntEnum, StrEnum
from functools import cache, lru_cache

from salmonsim.files.tables.table import name_key, tidy

FIRST_YEAR, LAST_YEAR = 1900, 2200


class TagStatus(IntEnum):
    """What the laboratory found in a head."""

    READ = 1
    NO_TAG = 2
    LOST = 3
    UNREADABLE = 4
    UNRESOLVED = 7
    NOT_PROCESSED = 8
    BLANK_WIRE = 9


#: After any other status, a fish may have had a tag, and its origin is unknown.
SETTLED = (TagStatus.READ, TagStatus.NO_TAG)

SPECIES = {"1": "Chinook", "2": "coho", "3": "steelhead", "4": "sockeye", "5": "chum", "6": "pink"}
RUNS = {
    **{"1": "spring", "2": "summer", "3": "fall", "4": "winter", "5": "hybrid"},
    **{"7": "late fall", "8": "late fall upriver bright"},
}
#: The month of the run year as which spawners leave the sea. Winter and late fall fish enter
#: the river around the new year, so all but the fall run have left before the summer's fishery.
LEAVES_SEA = {"fall": 9, "spring": 3, "summer": 5, "winter": 1, "late fall": 1}


@cache
def run_name(code: str | None) -> str:
    """Name a run from its code or its name. A blank stays blank."""
    return _named(RUNS, "run", code)


@cache
def species_name(code: str | None) -> str:
    return _named(SPECIES, "species", code)


def _named(names: dict[str, str], what: str, code: str | None) -> str:
    key = name_key(code or "").removeprefix(what).removesuffix(what).lstrip("0")
    spelt = {name_key(name): name for name in names.values()}
    return names.get(key) or spelt.get(key) or (f"{what} {key}" if key.isdigit() else code or "")


def surveyed_as(run: str) -> str:
    """Give the run in whose surveys a run's fish are counted: upriver brights are fall fish."""
    return "fall" if run == RUNS["8"] else run


def leaves_sea(run: str) -> int:
    """Give the month as which a run's spawners leave the sea. An unknown run is taken as fall."""
    return LEAVES_SEA.get(surveyed_as(run), LEAVES_SEA["fall"])


HATCHERY, WILD, MIXED = "hatchery", "wild", "mixed"


def origin_of(rearing_type: str | None) -> str:
    return {"W": WILD, "M": MIXED}.get((rearing_type or "").upper(), HATCHERY)


@cache
def is_clipped(mark: str | None) -> bool | None:
    """Say whether a mark includes the adipose fin, or give None if that is not known."""
    # A mark has four digits, so a spreadsheet's 500 is the unclipped 0500.
    return {"5": True, "0": False}.get(mark.zfill(4)[0]) if mark else None


def is_selective(adclip_selective_fishery: str | None) -> bool:
    """Say whether a fishery kept only clipped fish, in all of a stratum (S) or in part (M)."""
    return (adclip_selective_fishery or "").upper() in ("S", "M")


@lru_cache(maxsize=10_000)
def location_code(text: str | None) -> str:
    """Write a location code in one way, since format 5.0 has `^` where 4.1 has a space."""
    return tidy((text or "").replace("^", " ")).upper()


def water_of(code: str) -> str:
    """Give M for a marine location code, F for a fresh one, and nothing for other text."""
    return code[1] if code[:1].isdigit() and code[1:2] in ("F", "M") else ""


_REGIONS = {
    **{"1": "Alaska", "2": "British Columbia", "3": "Washington", "4": "Idaho"},
    **{"5": "Oregon", "6": "California", "7": "High seas"},
}


def region_of(code: str) -> str:
    return _REGIONS.get(code[0], "") if water_of(code) else ""


class Fate(StrEnum):
    """Where a fish was recovered. The last two are not part of any adult total."""

    OCEAN_TROLL = "ocean troll"
    OCEAN_SPORT = "ocean sport"
    OTHER_MARINE = "other marine catch"
    RIVER_CATCH = "river catch"
    HATCHERY = "hatchery"
    OTHER_ESCAPEMENT = "other escapement"
    SPAWNING_GROUND = "spawning ground"
    JUVENILE = "juvenile sample"
    COUNTED_ELSEWHERE = "counted in another sample"


AT_SEA = (Fate.OCEAN_TROLL, Fate.OCEAN_SPORT, Fate.OTHER_MARINE)
CAUGHT = (*AT_SEA, Fate.RIVER_CATCH)
ESCAPED = (Fate.HATCHERY, Fate.OTHER_ESCAPEMENT, Fate.SPAWNING_GROUND)
INLAND = (Fate.RIVER_CATCH, *ESCAPED)
ADULT = (*AT_SEA, *INLAND)

_BY_FISHERY = {
    **dict.fromkeys(range(10, 20), Fate.OCEAN_TROLL),
    **dict.fromkeys(range(40, 44), Fate.OCEAN_SPORT),
    **dict.fromkeys((46, 47), Fate.RIVER_CATCH),
    50: Fate.HATCHERY,
    54: Fate.SPAWNING_GROUND,
    # Screens, traps, broodstock collections, weirs and surveys of dead fish.
    **dict.fromkeys((51, 52, 53, 57, 59, 65), Fate.OTHER_ESCAPEMENT),
    **dict.fromkeys((*range(70, 80), 88), Fate.JUVENILE),
}
#: The sample type of heads that were handed in from a catch that was sampled anyway. All other
#: types count, including 7: fish that were killed at a trap while the rest passed.
_SAMPLED_TWICE = 5
#: Fisheries that are taken to be in fresh water when the location does not say.
_USUALLY_FRESH = (21, 24, 27, 44, 55, 56, 92)


def fate_of(fishery: int, sample_type: int, code: str) -> Fate:
    fate = _BY_FISHERY.get(fishery)
    if sample_type == _SAMPLED_TWICE and fate is not Fate.JUVENILE:
        return Fate.COUNTED_ELSEWHERE
    if fate:
        return fate
    # Nets fish both waters.
    fresh = water_of(code) == "F" if water_of(code) else fishery in _USUALLY_FRESH
    return Fate.RIVER_CATCH if fresh else Fate.OTHER_MARINE
