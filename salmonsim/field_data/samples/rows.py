"""One stratum of a sample folder, as its rows are gathered from the several tables."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from salmonsim.core.fish import Tag
from salmonsim.estimators.expansion import IN_WATERSHED
from salmonsim.field_data.samples.parentage import Genotyped


@dataclass
class Row:
    """One row of the strata table, and the fish that the other tables put in it."""

    number: int
    values: dict[str, Any]
    tags: Counter[Tag] = field(default_factory=Counter)
    aged: Counter[int] = field(default_factory=Counter)
    natural: dict[int, int] = field(default_factory=dict)
    #: Whether each of its rows of ages had an otolith count.
    otoliths: set[bool] = field(default_factory=set)
    genotyped: Genotyped | None = None

    @property
    def unmarked(self) -> int:
        marked = self.tags.total() + (self.values["clipped_untagged"] or 0)
        return int((self.values["sampled"] or 0) - marked)


def faults(row: Row) -> Iterator[tuple[str, str]]:
    """Yield the column and the cause of each thing in a stratum that does not add up."""
    values, tags, aged = row.values, row.tags.total(), row.aged.total()
    sampled = values["sampled"] or 0
    if values["kind"] in IN_WATERSHED and not values["watershed"]:
        yield "watershed", f"is blank, but a {values['kind']} stratum lies in one"
    needs = {"total": "the number of fish", "se": "0 if exact", "clipped_untagged": "0 if none"}
    for column, hint in needs.items():
        if sampled and values[column] is None:
            yield column, f"is blank, but this stratum has a sample; give {hint}"
    if values["total"] is not None and sampled > values["total"]:
        yield (
            "sampled",
            f"the sample of {sampled:,} is larger than its total, {values['total']:,.10g}",
        )
    if tags > sampled:
        yield "sampled", f"there are more tags ({tags:,}) than fish sampled ({sampled:,})"
    elif row.unmarked < 0:
        yield (
            "clipped_untagged",
            f"these and the {tags:,} tags are more than the {sampled:,} sampled",
        )
    elif aged > row.unmarked:
        yield (
            "sampled",
            f"{aged:,} fish were aged, but only {row.unmarked:,} were unclipped and untagged",
        )
    yield from _origin_faults(row)


def _origin_faults(row: Row) -> Iterator[tuple[str, str]]:
    if row.genotyped and row.genotyped.size > row.unmarked >= 0:
        why = f"{row.genotyped.size:,} fish were genotyped, but only {row.unmarked:,} were unmarked"
        yield "sampled", why
    if row.values["otolith_miss_rate"] == 1:
        yield "otolith_miss_rate", "must be below 100%, or otoliths tell nothing"
    if len(row.otoliths) > 1:
        yield "stratum", "some of its ages have a natural count and others a blank; give 0 for none"
