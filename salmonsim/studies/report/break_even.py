"""What a study's report says of the break-even price of a genotype, and of an otolith."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from salmonsim.report.page import Section, Table
from salmonsim.report.words import BLANK, about, dollars, percent
from salmonsim.studies.break_even import METHODS, BreakEven, break_evens

if TYPE_CHECKING:
    from salmonsim.studies.results import StudyResults

_ONE = {"genotype": "a genotype", "otolith": "an otolith"}
_EXPLAINED = (
    "The break-even price is the price for one fish at which a design costs as much as a design "
    "with wire tags alone that has the same mean error. Below that price, it is the cheaper of the "
    "two. The cost of wire is interpolated between this study's wire designs. Genotypes include "
    "the hatcheries' parents. Other work with no price, such as reading scales, is left out."
)
_CAPTION = (
    "The range allows two Monte Carlo standard errors in the design's error. 'At least' means that "
    "every wire design is less accurate, and 'at most' that even the cheapest is more accurate. "
    "'None' means that wire would be cheaper even if these fish were read for nothing. 'Unknown' "
    "means that the design is as dear as the best wire design already, but may be more accurate."
)


def _groups(results: "StudyResults") -> dict[tuple[str, str, str], list[BreakEven]]:
    """Group the prices by method, stock and estimator, each group with its best design first."""
    groups: dict[tuple[str, str, str], list[BreakEven]] = {}
    found = break_evens(results.study, results.scored, results.bills)
    for own in sorted(found, key=lambda own: list(METHODS).index(own.method)):
        groups.setdefault((own.method, own.stock, own.estimator), []).append(own)
    for group in groups.values():
        # The cautious end of the range ranks them, so that a lucky design does not lead.
        group.sort(key=lambda own: (own.limit == "at most", -_lowest_price(own)))
    return groups


def _lowest_price(own: BreakEven) -> float:
    return 0.0 if math.isnan(own.fish) else own.prices[1]


def _money(price: float) -> str:
    return f"${price:.2f}" if 0 < price < 9.995 else dollars(max(price, 0))


def _price(own: BreakEven) -> str:
    if math.isnan(own.fish):
        return "unknown"
    if own.price <= 0:
        return "unknown" if own.may_beat_all_wire else "none"
    return f"{own.limit} {_money(own.price)}".strip()


def _range(own: BreakEven) -> str:
    low, high = map(_money, own.prices[1:])
    if math.isnan(own.fish) or own.limit:
        return BLANK
    if own.may_beat_all_wire:
        return f"{low} or more"
    return BLANK if low == high else f"{low} to {high}"


def _sentence(results: "StudyResults", best: BreakEven) -> str:
    several = len(results.study.settings.estimators) > 1
    start = f"For {best.stock}{f' with {best.estimator}' * several}, the break-even price of "
    start += _ONE[best.method]
    if math.isnan(best.fish):
        return f"{start} is unknown: give marking > juveniles_per_parent, to count the parents."
    if best.price <= 0 and not best.may_beat_all_wire:
        return f"{start} is nothing: wire alone is as accurate for less."
    design = f"{results.study.cells[best.cell].label}; mean error {percent(best.error)}"
    if best.price <= 0:
        return f"{start} is unknown, as no dearer wire design is as accurate ({design})."
    if best.limit == "at least":
        return f"{start} is {_price(best)}, as no wire design is as accurate ({design})."
    if best.may_beat_all_wire:
        low = _money(best.prices[1])
        return f"{start} is {_price(best)}, but could be higher, or as low as {low} ({design})."
    spread = "" if _range(best) == BLANK else f", though it could be {_range(best)}"
    return f"{start} is {_price(best)}{spread} ({design})."


def break_even_answer(results: "StudyResults") -> list[str]:
    """Give each stock's highest break-even prices, for the first estimator."""
    first = results.study.settings.estimators[0]
    groups = _groups(results).values()
    return [_sentence(results, best) for best, *_ in groups if best.estimator == first]


def break_even_sections(results: "StudyResults") -> list[Section]:
    """Give the report's section, or none if the study has nothing to set against wire."""
    tables = [_table(results, group) for group in _groups(results).values()]
    return [Section("Break-even prices", [_EXPLAINED, *tables])] if tables else []


def _table(results: "StudyResults", group: Sequence[BreakEven]) -> Table:
    study, best = results.study, group[0]
    factors = [n for n in study.factors if len({study.cells[g.cell].levels[n] for g in group}) > 1]
    rows = [
        (
            *(study.cells[own.cell].levels[name].label for name in factors),
            *(percent(own.error), about(own.fish), dollars(own.other_cost)),
            *(dollars(own.wire_costs[0]), _price(own), _range(own)),
        )
        for own in group
    ]
    columns = (
        *(name.replace("_", " ") for name in factors),
        *("Mean error", f"{best.method.capitalize()}s a year", "Other costs", "Wire alone"),
        *("Break-even price", "Range"),
    )
    title = f"The price of {_ONE[best.method]}: {best.stock} ({best.estimator})"
    lead = (best.stock, best.estimator) == (study.stocks[0], study.settings.estimators[0])
    return Table(columns, rows, title, _CAPTION, len(factors), folded=not lead)
