"""What a design costs, by item and by place."""

import math
from collections.abc import Sequence

from salmonsim.report.page import Table
from salmonsim.report.words import dollars, joined
from salmonsim.studies.costs import Bill, Work, sum_of


def _words(item: str) -> str:
    return item.replace("_", " ")


def unpriced_sentence(bills: Sequence[Bill]) -> str | None:
    items = list(dict.fromkeys(_words(item) for bill in bills for item in bill.unpriced_items()))
    return f"The costs leave out work that has no price: {joined(items)}." if items else None


def yearly_cost(bill: Bill) -> str:
    return f"{dollars(bill.total)} a year" + " plus unpriced work" * bool(bill.unpriced)


def _amount(lines: Sequence[Work]) -> str:
    partly = any(math.isnan(line.cost) for line in lines) and not math.isnan(sum_of(lines))
    return dollars(sum_of(lines)) + (" + unpriced" if partly else "")


def bill_tables(bill: Bill, whose: str) -> list[Table]:
    items: dict[str, list[Work]] = {}
    places: dict[str, list[Work]] = {}
    for line in bill.lines:
        items.setdefault(_words(line.item).capitalize(), []).append(line)
        places.setdefault(line.place, []).append(line)
    return [
        Table(
            (by.capitalize(), "Cost a year"),
            [(name, _amount(lines)) for name, lines in [*groups.items(), ("Total", bill.lines)]],
            f"Cost of {whose}, by {by}",
            folded=by == "place",
        )
        for by, groups in (("item", items), ("place", places))
    ]
