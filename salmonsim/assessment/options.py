"""Reading the options that the assessments share, as text or as values."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from salmonsim.assessment.doubling.series import Goal
from salmonsim.core import limits
from salmonsim.core.errors import quote, unknown
from salmonsim.core.options import parsed
from salmonsim.core.values import parse_fraction, parse_number, parse_range, whole_number

Number: TypeAlias = float | str | None
#: "1967-1991", (1967, 1991) or range(1967, 1992).
Years: TypeAlias = str | Sequence[int] | None


def listed(values: Any) -> list[Any]:
    """Take one value or several, and drop repeats."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return list(dict.fromkeys(values if several else () if values is None else [values]))


def choice(option: str, value: object, known: Sequence[str]) -> Any:
    """Read one of some words. The first is the default."""

    def parse(own: object) -> str:
        if (word := str(own).casefold().replace("-", "_")) not in known:
            raise ValueError(unknown("choice", own, known))
        return word

    return parsed(option, value, parse, known[0])


def parse_years(value: Any) -> range:
    ends = isinstance(value, Sequence) and not isinstance(value, str) and len(value) > 1
    years = parse_range(f"{value[0]}-{value[-1]}" if ends else str(value).replace(":", "-"))
    if not years or len(years) < 2 or (ends and len(value) > 2 and list(value) != list(years)):
        raise ValueError(f"expected a range of years such as 1967-1991, not {quote(value)}")
    return years


def _factor(value: object) -> float:
    if not 1 < (factor := parse_number(value)) <= 1000:
        raise ValueError("must be more than 1, and at most 1,000")
    return factor


def _confidence(value: object) -> float:
    if not 0.5 < (confidence := parse_fraction(value)) < 1:
        raise ValueError("must lie between 50% and 100%")
    return confidence


def replicate_of(value: Number) -> int:
    return parsed("--replicate", value, whole_number(1, limits.REPLICATES), 1)


def goal_of(usual: range, baseline: Years, factor: Number, confidence: Number, **more: Any) -> Goal:
    return Goal(
        parsed("--baseline", baseline, parse_years, usual),
        parsed("--factor", factor, _factor, Goal.factor),
        parsed("--confidence", confidence, _confidence, Goal.confidence),
        **more,
    )
