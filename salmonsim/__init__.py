"""Simulate salmon, their fisheries, and the programmes that mark, sample and estimate them."""

from typing import TYPE_CHECKING

from salmonsim.api import __all__ as __all__
from salmonsim.api import __getattr__ as __getattr__

if TYPE_CHECKING:
    from salmonsim.api import *  # noqa: F403


def __dir__() -> list[str]:
    return __all__
