"""What the curves say together, and when no verdict can be given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from salmonsim.assessment.doubling.methods import verdict
from salmonsim.assessment.sustainability.posterior import Posterior, convergence
from salmonsim.assessment.sustainability.records import CURVE_NAMES, WITHHELD, Creek
from salmonsim.core.arrays import Array
from salmonsim.report.words import counted, joined

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("parameter", "median", "lower", "upper", "r_hat", "effective_draws"),
    *("probability_doubled", "probability_increased", "curve", "verdict", "note"),
)
#: A larger share of divergent draws can move the ends of an interval.
_FEW_DIVERGENCES = 0.005


@dataclass(frozen=True)
class Conclusion:
    creek: Creek
    posteriors: Sequence[Posterior]

    def fault(self, fit: Posterior) -> str:
        """Say why a curve is set aside, if it is."""
        if any(other.outdoes(fit) for other in self.posteriors):
            return "fits clearly worse"
        return "" if fit.fits else "does not fit"

    @cached_property
    def kept(self) -> Sequence[Posterior]:
        """The curves that the answer rests on; all of them if none fits."""
        return [fit for fit in self.posteriors if not self.fault(fit)] or self.posteriors

    @property
    def converged(self) -> bool:
        """Every curve counts, since a chain that is stuck would make a good one look bad."""
        return all(fit.converged for fit in self.posteriors)

    def verdict_of(self, fit: Posterior) -> str:
        goal = self.creek.question.goal
        return verdict(fit.chance(goal.factor), goal)

    @cached_property
    def withheld(self) -> str:
        """Why there is no verdict, if there is none."""
        if not self.converged:
            return "the fit has not converged"
        if self.fault(self.kept[0]):
            if len(self.kept) > 1:
                return "neither curve fits the data"
            return f"the {CURVE_NAMES[self.kept[0].curve]} curve does not fit the data"
        return "the two curves disagree" if len(set(map(self.verdict_of, self.kept))) > 1 else ""

    @property
    def verdict(self) -> str:
        return WITHHELD if self.withheld else self.verdict_of(self.kept[0])

    def ends(self, *draws: Array) -> Array:
        """Give the lower end, the median and the upper end.

        Given several curves' draws, the interval spans all of theirs, so it holds if any one does.
        """
        sure = self.creek.question.goal.confidence
        lower, upper = np.quantile(draws, [1 - sure, sure], axis=(1, 2))
        return np.array([lower.min(axis=0), np.median(draws, axis=(0, 1, 2)), upper.max(axis=0)])

    def estimate(self, name: str) -> Array:
        return self.ends(*(fit.quantities[name] for fit in self.kept))

    def _row(self, name: str, fits: Sequence[Posterior]) -> dict[str, Any]:
        draws = [(fit.quantities | fit.parameters)[name] for fit in fits]
        lower, median, upper = self.ends(*draws)
        r_hats, sizes = zip(*map(convergence, draws), strict=True)
        row = {"parameter": name, "median": median, "lower": lower, "upper": upper}
        row |= {"r_hat": max(r_hats), "effective_draws": min(sizes)}
        if name == "mjpi_ratio":
            for claim, factor in {
                "doubled": self.creek.question.goal.factor,
                "increased": 1,
            }.items():
                row[f"probability_{claim}"] = np.mean([fit.chance(factor) for fit in fits])
        return row | {"curve": fits[0].curve if len(fits) == 1 else "both"}

    def _rows(self) -> Iterator[dict[str, Any]]:
        decision = {"verdict": self.verdict, "note": self.withheld}
        for name in self.kept[0].quantities:
            yield self._row(name, self.kept) | (decision if name == "mjpi_ratio" else {})
        for fit in self.posteriors:
            end = "" if fit is self.posteriors[0] else f"_{fit.curve}"
            yield from (self._row(n, [fit]) | {"parameter": n + end} for n in fit.parameters)
        for fit in self.posteriors if len(self.posteriors) > 1 else ():
            own = {"verdict": self.verdict_of(fit), "note": self.fault(fit)}
            yield self._row("mjpi_ratio", [fit]) | own | {"parameter": f"mjpi_ratio_{fit.curve}"}

    @cached_property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self._rows(), columns=list(COLUMNS))

    def warnings(self) -> Iterator[str]:
        creek, stream = self.creek, self.creek.streams[0]
        if not self.converged:
            yield "The chains have not converged, so do not rely on this fit. Raise --draws."
        diverged = sum(fit.divergences for fit in self.kept)
        if diverged > _FEW_DIVERGENCES * sum(fit.samples["0/alpha"].size for fit in self.kept):
            yield f"{counted(diverged, 'draw')} diverged, so the ends of the intervals are unsure."
        assumed = [f"only {creek.question.changing} changed"] * (creek.question.changing != "both")
        if len(self.posteriors) == 1:
            assumed.append(f"the curve is {CURVE_NAMES[self.posteriors[0].curve]}")
        if assumed:
            yield f"The answer assumes that {joined(assumed)}. If not, it can be far too sure."
        if not stream.counted:
            yield (
                "With no juvenile counts, alpha and initial survival are confounded. The MJPI "
                f"rests on an assumed survival of {100 * creek.question.initial_survival:.3g}%; "
                + (
                    "a change in the ocean would pass for a change in the river."
                    if creek.confounded
                    else "its ratio rests on the control stream's having shared the ocean."
                )
            )
        elif len(set(creek.shift[stream.juveniles > 0] > 0)) == 1:
            yield (
                "Juveniles were counted in only one period, so a change in alpha and a change in "
                "initial survival are largely confounded."
            )
