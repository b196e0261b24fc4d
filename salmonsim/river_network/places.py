"""A reach or a watershed, as a scenario describes it."""

from typing import Literal

from salmonsim.core.model import Model
from salmonsim.core.rates import ZERO, Rate
from salmonsim.core.values import Name, Number
from salmonsim.sampling.samplers import CENSUS, AnySampler

OCEAN = "Ocean"


class Weir(Model):
    """A fence at which a crew removes fish by what it can see. They never spawn."""

    removes: Literal["clipped", "all"]
    efficiency: Rate
    """The share of such fish that it catches."""
    sampling: AnySampler = CENSUS
    """The survey of the fish that are removed."""


class Place(Model):
    """A stretch of river. Fish spawn in watersheds and only pass through reaches."""

    flows_to: Name
    """The next place downstream, or Ocean."""
    km: Number = 0.0
    """Its length. A reach needs one, unless it is a dam or a weir."""
    mortality: Rate = ZERO
    """The share of the fish swimming it that dies of natural causes."""
    juvenile_mortality: Rate = ZERO
    """The share of the juveniles swimming down it that dies."""
    weir: Weir | None = None
    spawning_survey: AnySampler | None = None
    """The survey of a watershed's spawners."""
