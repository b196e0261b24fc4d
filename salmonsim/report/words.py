"""Numbers as a reader likes to see them."""

import math
from collections.abc import Sequence
from itertools import accumulate

from salmonsim.core.errors import listing

#: Stands in a table for a value that does not exist.
BLANK = "-"
#: A number that moves by less than this share is said to hold steady.
_STEADY = 0.1


def fish(number: float) -> str:
    return BLANK if math.isnan(number) else f"{round(number):,}"


def about(number: float) -> str:
    """Round to three figures, for a sentence."""
    return fish(float(f"{number:.3g}"))


def percent(share: float, digits: int = 1, signed: bool = False) -> str:
    if math.isnan(share):
        return BLANK
    value = round(100 * share, digits) + 0.0  # Adding 0 turns -0.0 into 0.0.
    return f"{value:{'+' if signed and value else ''},.{digits}f}%"


def decimal(number: float, digits: int = 2) -> str:
    return BLANK if math.isnan(number) else f"{number:,.{digits}f}"


def dollars(amount: float) -> str:
    return "unpriced" if math.isnan(amount) else f"${amount:,.0f}"


def chance(p: float) -> str:
    """Show a p-value."""
    return BLANK if math.isnan(p) else "< 0.001" if p < 0.001 else f"{p:.3f}"


def joined(names: Sequence[str]) -> str:
    """Join names as in a sentence."""
    return " and ".join(filter(None, (listing(names[:-1]), *names[-1:])))


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def probability(p: float) -> str:
    """Show a probability, without rounding it to certainty."""
    return "< 1%" if p < 0.01 else "> 99%" if p > 0.99 else percent(p, 0)


def year_name(year: int) -> str:
    """A simulation's years count from 1, and need the word."""
    return str(year) if year >= 1000 else f"year {year}"


def course(years: Sequence[int], numbers: Sequence[float]) -> str:
    """Say how a number moves, as in 'fall from 900 to 40 in 2031, and end at 880'.

    A low or a peak between the two ends is named, so that equal ends cannot hide it.
    """
    first, last, low, high = numbers[0], numbers[-1], min(numbers), max(numbers)
    if high - low <= _STEADY * high or about(low) == about(high):
        return f"stay near {about(math.fsum(numbers) / len(numbers))}"
    before = list(accumulate(numbers, max))
    dip = min(range(len(numbers)), key=lambda at: numbers[at] / before[at] if before[at] else 1)
    if numbers[dip] < (1 - _STEADY) * min(before[dip], last):
        verb, start, turn = "fall", before[dip], dip
    elif high > (1 + _STEADY) * max(first, last):
        verb, start, turn = "rise", first, list(numbers).index(high)
    elif abs(last - first) > _STEADY * high:
        verb = "rise" if last > first else "fall"
        return f"{verb} from {about(first)} to {about(last)} by {year_name(years[-1])}"
    else:
        return f"stay between {about(low)} and {about(high)}"
    way = f"{verb} from {about(start)} to {about(numbers[turn])} in {year_name(years[turn])}"
    return f"{way}, and end at {about(last)}"


def share_of(share: float) -> str:
    """Show a share in whole percent, unless that would turn nearly none or all into none or all."""
    if 0 < share < 0.0005 or 0.9995 <= share < 1 - 1e-9:
        return "< 0.1%" if share < 0.5 else "> 99.9%"
    return percent(share, 1 if 0 < share < 0.0095 or 0.9905 < share < 0.9995 else 0)
