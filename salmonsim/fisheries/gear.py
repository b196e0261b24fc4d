"""What becomes of a fish that meets a hook or a net.

The named gears take their figures from the Fishery Regulation Assessment Model and
NOAA-TM-NMFS-SWFSC-491. Where those give a range, the default is its middle.
"""

from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self, cast

from salmonsim.core.arrays import Share, never
from salmonsim.core.components import ByType, Component
from salmonsim.core.fish import Fate
from salmonsim.core.overrides import mentions, overrides
from salmonsim.core.rates import ONE, ZERO, Rate, RateTable
from salmonsim.core.values import Fraction, parse_length
from salmonsim.core.yearly import ByYear, in_year, yearly
from salmonsim.fisheries.shaker import AnyShakerMortality, Encounter, ShakerMortality

#: In a file it may vary `by_year`. A gear at work holds only the year's own.
SizeLimit = Annotated[float, yearly(parse_length, lambda cm: f"{cm} cm")]


class Gear(Component, family="gear"):
    """A way of catching fish. The defaults are those of Hicks (2003)."""

    default_type = "basic"
    #: False for a gear from which no fish comes alive, so that all are landed.
    can_release: ClassVar[bool] = True

    selectivity: Rate = ONE
    """Multiplies the fishery's rate, usually by age."""
    size_limit: SizeLimit | None = None
    """Shorter fish are released. It needs a `length` in the life history."""
    shaker_mortality: AnyShakerMortality = ShakerMortality.choose(0)
    """The share of released fish that dies."""
    drop_off: Rate = ZERO
    """Unlanded deaths for each fish brought to hand."""
    clipped_released: Fraction = 0.0
    """Under mark-selective rules, the share of legal clipped fish let go by mistake."""
    unclipped_kept: Fraction = 0.0
    """Under mark-selective rules, the share of legal unclipped fish kept by mistake."""
    encounters: Literal["single", "repeat"] = "single"
    """Whether a released fish can be caught again in the same fishery."""

    @classmethod
    def default_size_limit(cls) -> float | None:
        """Give the gear's own limit, which spares no fish of a stock that has no lengths."""
        default = cls.model_fields["size_limit"].default
        return None if default is None else parse_length(default)

    def in_year(self, year: int) -> Self:
        if not isinstance(cast(object, self.size_limit), ByYear):
            return self
        return self.model_copy(update={"size_limit": in_year(self.size_limit, year)})

    @property
    def runs_plugin_code(self) -> bool:
        """Whether it may tell fish apart by anything that an `Encounter` offers."""
        methods = ("selected", "legal", "kept", "checked_selected", "deaths")
        shaker = type(self.shaker_mortality)
        return overrides(type(self), *methods) or overrides(shaker, "share_dying")

    def selected(self, fish: Encounter) -> Share:
        """Give the share of the fishery's rate that applies to this fish."""
        return fish.rate(self.selectivity)

    def legal(self, fish: Encounter) -> Share:
        """Give the share of such fish that is of legal size."""
        if self.size_limit is None or fish.size is None or not self.can_release:
            return 1.0
        return fish.size.share_above(self.size_limit)

    def kept(self, fish: Encounter, selective: bool) -> Share:
        """Give the share of legal fish that is landed."""
        if not selective:
            return 1.0
        return 1 - self.clipped_released if fish.clipped else self.unclipped_kept

    def deaths(self, fish: Encounter, selective: bool) -> dict[Fate, Share]:
        """Give the deaths of each kind for each fish brought to hand.

        Released fish that die count as `sublegal` if they were too short, and as `shaker` if they
        were of legal size, as unclipped fish in a mark-selective fishery are.
        """
        legal = self._share_legal(fish)
        kept = self._share_kept(fish, selective)
        shaker = self.shaker_mortality.checked_share("share_dying", fish)
        released = {Fate.SHAKER: legal * (1 - kept), Fate.SUBLEGAL: 1 - legal}
        return {
            Fate.LANDED: legal * kept,
            **{fate: share * shaker for fate, share in released.items() if not never(share)},
            Fate.DROP_OFF: fish.rate(self.drop_off),
        }

    # A plug-in may replace `selected`, `legal` or `kept`. Where its own method makes no use of a
    # key that the original read, the three below apply that key on top of it.

    def checked_selected(self, fish: Encounter) -> Share:
        """Give the share that is `selected`, with the gear's `selectivity` applied."""
        share = self.checked_share("selected", fish)
        if self._passes_over("selected", "selectivity"):
            share = share * fish.rate(self.selectivity)
        return share

    def _share_legal(self, fish: Encounter) -> Share:
        if (
            self.size_limit
            and fish.size
            and self.can_release
            and self._passes_over("legal", "size_limit")
        ):
            long_enough = replace(fish, size=fish.size.above(self.size_limit))
            return fish.size.share_above(self.size_limit) * self.checked_share("legal", long_enough)
        return self.checked_share("legal", fish)

    def _share_kept(self, fish: Encounter, selective: bool) -> Share:
        kept = self.checked_share("kept", fish, selective)
        if selective and fish.clipped and self._passes_over("kept", "clipped_released"):
            return kept * (1 - self.clipped_released)
        if selective and not fish.clipped and self._passes_over("kept", "unclipped_kept"):
            return kept + (1 - kept) * self.unclipped_kept
        return kept

    def _passes_over(self, method: str, key: str) -> bool:
        return overrides(type(self), method) and not mentions(type(self), method, key)


class Basic(Gear, type="basic"):
    """Every fish is legal, none drops off, and nobody mistakes a clip."""


class OceanHook(Gear):
    drop_off: Rate = RateTable.parse("5%")
    clipped_released: Fraction = 0.06
    unclipped_kept: Fraction = 0.02


class Troll(OceanHook, type="troll"):
    """Commercial ocean troll."""

    size_limit: SizeLimit | None = cast(float, "26.5 in")
    shaker_mortality: AnyShakerMortality = ShakerMortality.choose("26%")


class OceanSport(OceanHook, type="ocean_sport"):
    """Ocean angling. For mooching, set the shaker mortality to 36%."""

    size_limit: SizeLimit | None = cast(float, "22 in")
    shaker_mortality: AnyShakerMortality = ShakerMortality.choose("14%")


class RiverSport(Gear, type="river_sport"):
    """Freshwater angling."""

    shaker_mortality: AnyShakerMortality = ShakerMortality.choose("10%")


class Gillnet(Gear, type="gillnet"):
    """Releases nothing, so it cannot be mark-selective."""

    can_release = False
    drop_off: Rate = RateTable.parse("2%")


class TangleNet(Gear, type="tangle_net"):
    """A small-meshed net that holds fish by the snout."""

    shaker_mortality: AnyShakerMortality = ShakerMortality.choose("42.5%")


class PurseSeine(Gear, type="purse_seine"):
    """Harder on immature fish than on mature ones."""

    shaker_mortality: AnyShakerMortality = ShakerMortality.choose(
        {"type": "by_maturity", "mature": "33%", "immature": "45%"}
    )


AnyGear = Annotated[Gear, ByType()]
