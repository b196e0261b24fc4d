"""Reading the options of a job, which come as text from a command and as values from Python."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from salmonsim.core import limits
from salmonsim.core.draws import Streams
from salmonsim.core.errors import InputError
from salmonsim.core.model import problems_in
from salmonsim.core.values import whole_number

T = TypeVar("T")
D = TypeVar("D")


def parsed(option: str, value: object, parse: Callable[[Any], T], default: D) -> T | D:
    """Read an option's value, and name the option in any mistake."""
    try:
        return default if value is None else parse(value)
    except ValueError as error:
        raise InputError(replace(p, place=option) for p in problems_in(error)) from None


def streams_of(seed: object, draws: object, usual: int) -> Streams:
    size = parsed("--draws", draws, whole_number(20, limits.DRAWS), usual)
    return Streams(parsed("--seed", seed, whole_number(0, limits.SEED), 1), size=size)
