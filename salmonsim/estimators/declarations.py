"""What an analyst declares about the fish, since the samples can hardly show it."""

from collections.abc import Mapping
from typing import Annotated, TypeAlias

from salmonsim.core.errors import InputError, quote, unknown
from salmonsim.core.model import Model
from salmonsim.core.values import Fraction, parse_names, written_as

#: 'surrogates', 'hatchery', 'all', or lists of the stocks that share their rates at sea.
Sharing: TypeAlias = str | tuple[tuple[str, ...], ...]
_SHARING = ("surrogates", "hatchery", "all")


def _parse_sharing(value: object) -> Sharing:
    if isinstance(value, str):
        if value not in _SHARING:
            raise ValueError(unknown("choice", value, _SHARING))
        return value
    if not isinstance(value, list | tuple) or not all(isinstance(v, list | tuple) for v in value):
        raise ValueError(f"expected {', '.join(_SHARING)} or lists such as [[A, B], [C, D]]")
    pools = tuple(sorted(parse_names(names) for names in value if names))
    parse_names([name for names in pools for name in names])
    return pools


def ocean_pool(sharing: Sharing, stock: str) -> str:
    """Give one name to all the stocks whose tags share a ratio at sea."""
    if isinstance(sharing, str):
        return "" if sharing == "all" else stock
    return next((names[0] for names in sharing if stock in names), stock)


class OtherShare(Model):
    """An estimate of the share of the ocean catch that comes from other basins."""

    share: Fraction
    se: Fraction


def _parse_others(value: object) -> str | OtherShare:
    if isinstance(value, Mapping | OtherShare):
        return OtherShare.parse(value)
    if value not in ("none", "unknown"):
        raise InputError(f"expected none, unknown or {{share: 30%, se: 3%}}, not {quote(value)}")
    return str(value)


SharedRates = Annotated[
    Sharing, written_as(_parse_sharing, {"anyOf": [{"enum": [*_SHARING]}, {"type": "array"}]})
]
OtherStocks = Annotated[
    str | OtherShare,
    written_as(
        _parse_others,
        {"anyOf": [{"enum": ["none", "unknown"]}, {"type": "object"}]},
        lambda value: value if isinstance(value, str) else value.model_dump(),
    ),
]
