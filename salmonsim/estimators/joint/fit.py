"""Finding the totals and ratios that fit best, and asking whether they fit well enough."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.estimators.estimates import OTHER_STOCKS, SHARED_RATES
from salmonsim.estimators.joint.differences import Differences, Spread, can_differ, spread_in
from salmonsim.estimators.joint.lots import Ratio
from salmonsim.estimators.joint.model import Gap, Model
from salmonsim.estimators.joint.survey_data import SurveyData
from salmonsim.estimators.joint.uncertain import Adjustment
from salmonsim.sampling.observations import Kind

MOST_STEPS = 40
#: Trial values set only the weights and slopes of one more step, so they need be no closer.
_TOLERANCE = 0.03
#: With fewer fish than this, a gap is too far from normal to be tested.
_FEWEST_TO_TEST = 20


@dataclass(frozen=True)
class Fit:
    model: Model
    gaps: Sequence[Gap]
    adjustment: Adjustment
    #: The p-value of the hatcheries in each pool being alike, where a pool has several.
    alike: Array | None

    @classmethod
    def of(cls, model: Model, spread: Spread | None, at: Array) -> "Fit":
        """Take one step from a model of the replicates `at` some positions."""
        if spread:
            model.differences = Differences(spread.variance[at])
        gaps = model.gaps()
        adjustment = Adjustment([gap.fish for gap in gaps], model.size)
        return cls(model, gaps, adjustment, spread.p_value[at] if spread else None)

    def next_totals(self) -> Array:
        data, totals = self.model.data, self.model.totals
        pulls = np.zeros(totals.shape)
        for row, tally in enumerate(self.model.tallies):
            pulls[row] = self.adjustment.pull(tally.scale)
        best = data.estimated - totals * data.cv_squared * pulls
        return np.asarray(np.maximum(best.clip(totals / 3, totals * 3), data.examined))

    def next_ratio(self, ratio: Ratio) -> Array:
        trial = self.model.ratios[ratio]
        return np.maximum(self.adjustment.value(trial), trial.value / 3)

    def checks(self) -> dict[str, Array]:
        """Give the p-value of a score test of each declared assumption that can be tested."""
        from scipy.special import ndtr

        found, weights = {}, self.adjustment.weights
        surplus = np.zeros(weights.shape)
        for row, gap in enumerate(self.gaps):
            if gap.kind is Kind.OCEAN and gap.lot is None:
                surplus[row] = np.maximum(gap.expected, 0) * self.model.data.complete
        if surplus.any():
            spread = np.sqrt(np.maximum(self.adjustment.squared(surplus), 0))
            found[OTHER_STOCKS] = 2 * ndtr(-np.abs(divide((surplus * weights).sum(axis=0), spread)))
        if self.gaps:
            spread = np.sqrt(np.maximum(np.einsum("rgg->gr", self.adjustment.precision), 0))
            tested = np.array([gap.examined >= _FEWEST_TO_TEST for gap in self.gaps])
            worst = (np.abs(divide(weights, spread)) * tested).max(axis=0)
            p_value = 2 * ndtr(-worst) * np.maximum(tested.sum(axis=0), 1)
            if self.alike is not None:
                p_value = 2 * np.minimum(p_value, self.alike)
            found[SHARED_RATES] = np.minimum(p_value, 1)
        return found


def _spread(model: Model) -> Spread | None:
    """Measure how much the stocks of a pool differ at sea, if any pool has several."""
    gaps = {gap.lot: gap for gap in model.tag_gaps if gap.kind is Kind.OCEAN and gap.lot}
    if not can_differ((model.data.ratio_of(lot, Kind.OCEAN).pool, lot.stock) for lot in gaps):
        return None
    catches = np.array([np.broadcast_to(gap.expected, model.size) for gap in gaps.values()])
    return spread_in([gap.fish for gap in gaps.values()], [*gaps], catches)


def fit(data: SurveyData) -> Iterator[tuple[Array, Fit, Array]]:
    """Fit by Fisher scoring. Yield some replicates, their fit, and which of them it settles.

    Each replicate stops by itself, so that its result does not depend on the others.
    """
    first, strata = data.first_ratios(), len(data.strata)
    trial = np.vstack([data.estimated, *first.values()])
    last, strides, moving = np.zeros(trial.shape), np.ones(trial.shape), np.arange(data.size)
    spread = None
    for number in range(MOST_STEPS):
        values = trial[:, moving]
        ratios = dict(zip(first, values[strata:], strict=True))
        model = Model(data.pick(moving), values[:strata], ratios)
        spread = spread if number else _spread(model)
        now = Fit.of(model, spread, moving)
        step = np.vstack([now.next_totals(), *map(now.next_ratio, first)]) - values
        # Shortening a step that turns back stops the fit from swinging between two points.
        stride = np.minimum(strides[:, moving] * np.where(step * last[:, moving] < 0, 0.5, 1.2), 1)
        trial[:, moving], last[:, moving], strides[:, moving] = values + stride * step, step, stride
        # The first weights come from the surveys' own totals, so no fit stops at them.
        settled = (np.abs(stride * step) <= _TOLERANCE * (1 + values)).all(axis=0)
        if number and settled.any():
            yield moving, now, settled
            if not (moving := moving[~settled]).size:
                return
