"""A period that fish spend in one place, and the exposure to each fishery that it brings.

*Exposure* is the part of a fishery's rate that fish have met, from 0 to 1. At sea, and while they
hold in a watershed, it grows with the days that the fishery is open. For fish that swim through,
it grows with the length that they swim while it is open.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.dates import month_of
from salmonsim.sampling.observations import Kind

#: Exposures that agree to so many decimals differ only by rounding, and count as equal.
_EXPOSURE_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class FishingPeriod:
    """Some time in one place, cut into time steps within which no fishery opens or closes."""

    place: str
    kind: Kind
    #: The times that bound the steps, in days since January 1.
    days: Array
    #: For each open fishery, the exposure that fish have had by each of those times.
    exposure: Mapping[str, Array]
    #: True where the fish stay for a season, and False where they swim through.
    staying: bool = False
    #: Whether the deaths depend on the very dates and place, and not on the exposure alone.
    dated: bool = False
    #: Whether it has been cut into single days, for a gear that reads the date.
    daily: bool = False
    under_quota: bool = False

    @cached_property
    def start(self) -> float:
        return float(self.days[0])

    @cached_property
    def end(self) -> float:
        return float(self.days[-1])

    @property
    def instant(self) -> bool:
        """Whether it takes no time, as in a place that has no length."""
        return self.start == self.end

    @cached_property
    def midpoints(self) -> Array:
        """The middle of each step."""
        return np.asarray((self.days[:-1] + self.days[1:]) / 2)

    @cached_property
    def months(self) -> Array:
        """The month of each step, from 0 for January."""
        return month_of(self.midpoints)

    @cached_property
    def progress(self) -> Array:
        """The bounds of the steps, on a scale from 0 to 1."""
        elapsed = np.arange(2.0) if self.instant else self.days - self.days[0]
        return np.asarray(elapsed / elapsed[-1])

    @cached_property
    def exposure_gained(self) -> dict[str, float]:
        """For each open fishery, the exposure that this period adds."""
        return {name: float(so_far[-1] - so_far[0]) for name, so_far in self.exposure.items()}

    @cached_property
    def open_steps(self) -> dict[str, slice]:
        """For each fishery, the steps from its first opening to its last closing."""
        fished = {name: np.flatnonzero(np.diff(so_far)) for name, so_far in self.exposure.items()}
        return {name: slice(int(steps[0]), int(steps[-1]) + 1) for name, steps in fished.items()}

    @cached_property
    def cache_key(self) -> str:
        """The same for periods that give fish the same chances. Text remembers its hash."""
        timed = self.dated or self.under_quota or self.staying
        exposure = [
            (name, so_far.round(_EXPOSURE_DECIMALS).tolist())
            for name, so_far in self.exposure.items()
        ]
        return repr((self.kind, exposure, timed and self.days.tolist(), self.dated and self.place))

    @cached_property
    def by_day(self) -> "FishingPeriod":
        """The same period, with no step longer than a day."""
        midnights = range(int(self.start), int(self.end) + 1)
        return replace(self.between(self.start, self.end, midnights), daily=True)

    def between(self, start: float, end: float, cuts: Iterable[float] = ()) -> "FishingPeriod":
        """Give a part of the period, in which the times `cuts` also end steps."""
        if self.instant:
            return self
        inside = (day for day in (*self.days, *cuts) if start < day < end)
        days = np.array(sorted({start, end, *inside}))
        exposure = {
            name: np.interp(days, self.days, so_far) for name, so_far in self.exposure.items()
        }
        return replace(self, days=days, exposure=only_open(exposure))

    def trimmed(self) -> "FishingPeriod":
        """Leave out the time before any fishery opens and after all have closed."""
        first = min(steps.start for steps in self.open_steps.values())
        last = max(steps.stop for steps in self.open_steps.values())
        return self.between(self.days[first], self.days[last])


def only_open(exposure: Mapping[str, Array]) -> dict[str, Array]:
    """Drop the fisheries to which exposure does not grow."""
    return {name: so_far for name, so_far in exposure.items() if so_far[-1] > so_far[0]}
