"""The rows of effects.csv: what each factor does to the scores of one stock."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.runs.paired import Paired, pooled_median
from salmonsim.runs.scores import REPLICATE_SCORES
from salmonsim.studies.anova import anova, box_cox, terms_of
from salmonsim.studies.settings import Level

Row = dict[str, Any]
_ANALYSES = ("overall", "level", "interaction")


@dataclass(frozen=True)
class Effects:
    """Analyses arrays whose axes are the factors, then the replicates."""

    factors: Mapping[str, Sequence[Level]]

    def rows(self, scores: Array) -> Iterator[Row]:
        """Analyse one estimator and stock; `scores` has an array for each `REPLICATE_SCORES`."""
        named = dict(zip(REPLICATE_SCORES, scores, strict=True))
        for score, values in named.items():
            yield from self._means(score, values)
        yield from self._anova(named["mae"])
        yield from self._bias(named["rmee"])

    def against(self, scores: Array, others: Array, other: str) -> Iterator[Row]:
        """Compare an estimator with an `other` on the same samples, over all the cells."""
        for score, own, theirs in zip(REPLICATE_SCORES, scores, others, strict=True):
            mean = Paired.of(own).margin(())
            gain = mean - Paired.of(theirs).margin(())
            row = {"analysis": "estimator", "term": f"against {other}", "score": score}
            yield row | _with_error("mean", mean, ()) | _with_error("effect", gain, ())

    def term(self, axes: Sequence[int]) -> str:
        return ":".join(list(self.factors)[axis] for axis in axes)

    def _levels(self, axes: Sequence[int], positions: Sequence[int]) -> Row:
        names = [list(self.factors)[axis] for axis in axes]
        return {n: self.factors[n][at].value for n, at in zip(names, positions, strict=True)}

    def _means(self, score: str, values: Array) -> Iterator[Row]:
        cells = Paired.of(values)
        for axes in [(), *terms_of(cells.mean.shape)]:
            means = cells.margin(axes)
            effects, pooled = means.centred(), np.moveaxis(values, axes, range(len(axes)))
            for at in np.ndindex(means.mean.shape):
                row: Row = {"analysis": _ANALYSES[len(axes)], "term": self.term(axes)}
                row |= {"score": score} | self._levels(axes, at) | _with_error("mean", means, at)
                if axes:
                    row |= _with_error("effect", effects, at)
                # One replicate's RISK is nearly always 0 or a weight, so its median says nothing.
                if score != "risk" and len(axes) < 2:
                    row["median"], row["median_se"] = pooled_median(pooled[at])
                yield row

    def _anova(self, errors: Array) -> Iterator[Row]:
        if not terms_of(errors.shape[:-1]) or ((~np.isnan(errors)).sum(axis=-1) < 2).any():
            return
        values, power = box_cox(errors)
        for term in anova(values):
            yield {
                **{"analysis": "anova", "term": self.term(term.axes), "score": "mae"},
                **{"variance_share": term.share, "variance_share_se": term.share_se},
                **{"df": term.df, "statistic": term.statistic, "p_value": term.p_value},
                "box_cox_lambda": power,
            }

    def _bias(self, errors: Array) -> Iterator[Row]:
        """Test each cell for bias. Bonferroni's correction holds however cells are correlated."""
        from scipy.special import stdtr

        cells, df = Paired.of(errors), (~np.isnan(errors)).sum(axis=-1) - 1
        statistic = divide(cells.mean, cells.se, np.nan)
        tested = np.count_nonzero(~np.isnan(cells.se))
        p_value = np.minimum(2 * stdtr(np.maximum(df, 1), -np.abs(statistic)) * tested, 1)
        p_value = np.where(cells.se == 0, cells.mean == 0, p_value)
        for at in np.ndindex(cells.mean.shape):
            row = {"analysis": "bias", "score": "rmee", **self._levels(range(len(at)), at)}
            tests = {"df": max(df[at], 0), "statistic": statistic[at], "p_value": p_value[at]}
            yield row | _with_error("mean", cells, at) | {k: float(v) for k, v in tests.items()}


def _with_error(name: str, means: Paired, at: tuple[int, ...]) -> Row:
    one = Paired(np.asarray(means.mean[at]), means.deviations[at])
    return {name: float(one.mean), f"{name}_se": float(one.se)}
