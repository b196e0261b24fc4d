"""A spell that fish spend in one place, and the exposure to each fishery that it brings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.dates import month_of
from salmonsim.core.rates import RateTable
from salmonsim.river_network.places import Weir
from salmonsim.sampling.observations import Kind


@dataclass(frozen=True, eq=False)
class Leg:
    """Either some fishing, or the `mortality` or `weir` that fish meet on leaving a place."""

    place: str
    kind: Kind
    #: The times that bound its steps. No fishery opens or closes within a step.
    days: Array
    #: For each open fishery, the part of a full exposure that fish have had by each of those times.
    accrued: Mapping[str, Array] = field(default_factory=dict)
    under_quota: bool = False
    #: True where the fish stay for a season, and False where they swim through.
    staying: bool = False
    #: Whether the gear's work depends on the very dates.
    dated: bool = False
    mortality: RateTable | None = None
    #: What the deaths of `mortality` are put down to.
    cause: str = ""
    weir: Weir | None = None

    @cached_property
    def day(self) -> float:
        """The time at which it ends."""
        return float(self.days[-1])

    @cached_property
    def instant(self) -> bool:
        return bool(self.days[0] == self.days[-1])

    @cached_property
    def middles(self) -> Array:
        return np.asarray((self.days[:-1] + self.days[1:]) / 2)

    @cached_property
    def months(self) -> Array:
        return month_of(self.middles)

    @cached_property
    def progress(self) -> Array:
        """The bounds of its steps, on a scale from 0 to 1."""
        elapsed = np.arange(2.0) if self.instant else self.days - self.days[0]
        return np.asarray(elapsed / elapsed[-1])

    @cached_property
    def exposures(self) -> tuple[tuple[str, float], ...]:
        """The open fisheries, each with the part of a full exposure that this leg gives."""
        return tuple((name, float(own[-1] - own[0])) for name, own in self.accrued.items())

    @cached_property
    def steps(self) -> dict[str, slice]:
        """The steps from each fishery's first opening to its last closing."""
        fished = {name: np.flatnonzero(np.diff(own)) for name, own in self.accrued.items()}
        return {name: slice(int(at[0]), int(at[-1]) + 1) for name, at in fished.items()}

    @cached_property
    def likeness(self) -> str:
        """The same for legs that give fish the same odds. Text remembers its hash."""
        timed = self.dated or self.under_quota or self.staying
        exposures = [(name, own.round(9).tolist()) for name, own in self.accrued.items()]
        return repr((self.kind, exposures, timed and self.days.tolist(), self.dated and self.place))

    @cached_property
    def daily(self) -> "Leg":
        """The same, with no step longer than a day."""
        return self.between(self.days[0], self.day, range(int(self.days[0]), int(self.day) + 1))

    def between(self, start: float, end: float, more: Iterable[float] = ()) -> "Leg":
        """Give a part of it, in which the times `more` also end steps."""
        if self.instant:
            return self
        days = np.array(sorted({start, end, *(d for d in (*self.days, *more) if start < d < end)}))
        accrued = {name: np.interp(days, self.days, own) for name, own in self.accrued.items()}
        return replace(self, days=days, accrued={n: a for n, a in accrued.items() if a[-1] > a[0]})

    def trimmed(self) -> "Leg":
        """Leave out the time before any fishery opens and after all have closed."""
        steps = self.steps.values()
        first, last = min(own.start for own in steps), max(own.stop for own in steps)
        return self.between(self.days[first], self.days[last])
