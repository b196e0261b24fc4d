"""The marking programme, and how it divides a release into groups."""

from enum import StrEnum
from typing import Annotated

from salmonsim.core.arrays import Counts
from salmonsim.core.distributions import AnyDistribution, Fixed
from salmonsim.core.draws import Draws
from salmonsim.core.errors import quote
from salmonsim.core.fish import Group, MarkGroup, Origin
from salmonsim.core.model import Model
from salmonsim.core.tables import Series, YearlyFraction
from salmonsim.core.values import Fraction, Positive, written_as
from salmonsim.entities.stocks import StockComponent
from salmonsim.sampling.beliefs import BelievedRate

_ALSO_CALLED = {"S1": "AS1", "S2": "AS2"}


class Alternative(StrEnum):
    """NS: fisheries keep all fish. AS: all are selective. 1: the remainder is clipped. 2: not."""

    NS1 = "NS1"
    NS2 = "NS2"
    AS1 = "AS1"
    AS2 = "AS2"

    @classmethod
    def parse(cls, value: object) -> "Alternative":
        name = str(value).strip().upper()
        if _ALSO_CALLED.get(name, name) not in cls.__members__:
            raise ValueError(f"unknown alternative {quote(value)}; choose from: {', '.join(cls)}")
        return cls(_ALSO_CALLED.get(name, name))

    @property
    def selective(self) -> bool:
        return self.startswith("AS")

    @property
    def clips_remainder(self) -> bool:
        return self.endswith("1")


_SCHEMA = {"enum": [*map(str, Alternative), *_ALSO_CALLED]}


class Marking(Model):
    """What all hatcheries do to their young fish."""

    alternative: Annotated[Alternative, written_as(Alternative.parse, _SCHEMA, str)] = (
        Alternative.NS2
    )
    """NS1, NS2, AS1 or AS2."""
    cfm_rate: YearlyFraction = Series({0: 0.0})
    """The share clipped and tagged, of the fish outside the special groups."""
    achieved: AnyDistribution = Fixed(value=1)
    """The share of the target rate that a brood really gets. Records assume its mode."""
    tag_loss: Fraction = 0.0
    """The share of tagged fish that sheds its tag, unknown to the analysts."""
    parentage_tag_rate: BelievedRate = BelievedRate(actual=0)
    """The share of hatchery fish whose parents were genotyped, so that they can be assigned."""
    juveniles_per_parent: Positive | None = None
    """The fish released for each adult spawned. It says how many parents there are to pay for."""

    def mark(
        self, component: StockComponent, brood_year: int, sizes: dict[Group, Counts], draws: Draws
    ) -> dict[MarkGroup, Counts]:
        """Give each group its clip and tag. Fish that shed their tag are a group of their own."""
        marked: dict[MarkGroup, Counts] = {}
        stock, release, origin = component.stock, component.release, component.origin
        for group, count in sizes.items():
            clipped = group not in (Group.STEALTH, Group.WILD)
            if group is Group.REMAINDER and origin is Origin.HATCHERY:
                clipped = self.alternative.clips_remainder
            tagged = group not in (Group.REMAINDER, Group.WILD)
            mark_group = MarkGroup(stock, release, group, brood_year, origin, clipped, tagged)
            if tagged and self.tag_loss:
                shed = draws.binomial(count, self.tag_loss)
                marked[mark_group._replace(tagged=False)] = shed
                count = count - shed
            marked[mark_group] = count
        return {mark_group: count for mark_group, count in marked.items() if count.any()}
