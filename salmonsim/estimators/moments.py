"""The published method-of-moments estimators (Hicks 2003), for any mix of fisheries."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Self

import numpy as np

from salmonsim.core import limits
from salmonsim.core.draws import Draws
from salmonsim.core.tables import age_table, nearest
from salmonsim.core.values import CV, Positive, parse_fraction, parse_positive
from salmonsim.estimators.declarations import OtherShare, OtherStocks
from salmonsim.estimators.escapement_loss import EscapementLoss
from salmonsim.estimators.estimates import Estimates
from salmonsim.estimators.estimator import Estimator
from salmonsim.estimators.expansion import TagWeights
from salmonsim.estimators.lost_tags import LostTags
from salmonsim.estimators.natural import NaturalFish
from salmonsim.estimators.year import MomentsYear
from salmonsim.sampling.observations import Observations

__all__ = ["USUAL_SURVIVAL", "Moments", "MomentsYear"]

#: To ages 3 and 4, as agencies assume for Chinook at sea.
USUAL_SURVIVAL = {3: 0.5, 4: 0.8}


class Moments(Estimator, type="moments"):
    """Expands tags for hatchery fish, and finds natural fish by subtraction."""

    otoliths: bool = True
    """Whether to use otoliths, in the samples that have them, to count natural fish."""
    parentage: bool = True
    """Whether to use genotypes, in the samples that have them."""
    other_stocks: OtherStocks = "unknown"
    """The share of the ocean catch from other basins: none, unknown or {share: 30%, se: 3%}."""
    ocean_catch_factor: Positive = 1.0
    """The natural stocks' ocean catch for each fish in the run, as a multiple of the stand-in's."""
    assumed_survival: Annotated[
        dict[int, float], age_table(lambda value: parse_positive(parse_fraction(value)))
    ] = USUAL_SURVIVAL
    """Survival to each age, for the escapement loss. An age left out takes the nearest's."""
    survival_cv: CV = 0.1
    """The uncertainty of each assumed survival, which the errors of real estimates include."""
    correct_for_straying: bool = False
    """Whether a river's escapement loss uses only the stealth fish that came to that river."""

    @property
    def closed_sea(self) -> bool:
        """Whether every fish in the ocean catch is declared to be from a listed stock."""
        return self.other_stocks in ("none", OtherShare(share=0, se=0))

    def survival_to(self, age: int) -> float:
        return nearest(self.assumed_survival, age)

    def redrawn(self, draws: Draws) -> Self:
        survival = {
            age: np.minimum(self.survival_to(age) * draws.lognormal(self.survival_cv), 1)
            for age in range(1, limits.AGE + 1)
        }
        return self.model_copy(update={"assumed_survival": survival})

    def working(self, observations: Observations, year: int) -> MomentsYear:
        """Start the working for one run year, with this estimator's options."""
        options = (self.otoliths, self.parentage, self.closed_sea, self.ocean_catch_factor)
        return MomentsYear(observations, year, *options, getattr(self, "shared_ocean_rates", None))

    def estimate(self, observations: Observations, year: int) -> Estimates:
        work = self.working(observations, year)
        self.add_loss(work.estimates, observations, year, work.work_out())
        return work.estimates

    def add_loss(
        self,
        estimates: Estimates,
        observations: Observations,
        year: int,
        escapements: Mapping[str, NaturalFish],
    ) -> None:
        if not observations.selective:
            return
        if EscapementLoss.has_years(observations, year):
            years = {
                own: LostTags(strata, TagWeights.of(observations, own), self.closed_sea).strata
                for own, strata in observations.years.items()
            }
            observations = replace(observations, years=years)
        loss = EscapementLoss(observations, year, self.survival_to, self.correct_for_straying)
        loss.add_to(estimates, escapements)
