"""What RMIS's fishery and sample codes say about a recovered fish."""

from enum import StrEnum


class Fate(StrEnum):
    """Where a fish was recovered. The last three are not part of any adult total."""

    OCEAN_TROLL = "ocean troll"
    OCEAN_SPORT = "ocean sport"
    OTHER_MARINE = "other marine catch"
    RIVER_CATCH = "river catch"
    HATCHERY = "hatchery"
    OTHER_ESCAPEMENT = "other escapement"
    SPAWNING_GROUND = "spawning ground"
    JUVENILE = "juvenile sample"
    PASS_THROUGH = "pass-through sample"
    COUNTED_ELSEWHERE = "counted in another sample"


AT_SEA = (Fate.OCEAN_TROLL, Fate.OCEAN_SPORT, Fate.OTHER_MARINE)
ESCAPED = (Fate.HATCHERY, Fate.OTHER_ESCAPEMENT, Fate.SPAWNING_GROUND)
ADULT = (*AT_SEA, Fate.RIVER_CATCH, *ESCAPED)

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
_BY_SAMPLE_TYPE = {5: Fate.COUNTED_ELSEWHERE, 7: Fate.PASS_THROUGH}
#: Fisheries that are taken to be in fresh water when the location does not say.
_USUALLY_FRESH = (21, 24, 27, 44, 55, 56, 92)


def fate_of(fishery: int, sample_type: int, location_code: str) -> Fate:
    fate = _BY_FISHERY.get(fishery)
    if fate is not Fate.JUVENILE:
        fate = _BY_SAMPLE_TYPE.get(sample_type, fate)
    if fate:
        return fate
    # Nets fish both waters; a location code's second character is M for marine or F for fresh.
    water = location_code[1:2].upper()
    fresh = water == "F" if water in ("F", "M") else fishery in _USUALLY_FRESH
    return Fate.RIVER_CATCH if fresh else Fate.OTHER_MARINE
