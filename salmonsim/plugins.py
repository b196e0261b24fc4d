"""Everything that a plug-in needs: the classes to extend, what they are given, and field types."""

from salmonsim.core.distributions import Distribution
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Group, Tag
from salmonsim.core.plugins import load_file
from salmonsim.core.rates import Rate
from salmonsim.core.values import Count, Fraction, Length, Number
from salmonsim.entities.broodstock import Broodstock
from salmonsim.entities.by_mark_group import MarkGroupCohort as Cohort
from salmonsim.entities.life_cycle import Stage
from salmonsim.entities.recruitment import Recruitment
from salmonsim.estimators.estimates import Estimates
from salmonsim.estimators.estimator import Estimator
from salmonsim.estimators.forecasts import Forecast
from salmonsim.fisheries.control import HarvestControl, Preseason
from salmonsim.fisheries.gear import Gear
from salmonsim.fisheries.shaker import Encounter, ShakerMortality
from salmonsim.sampling.observations import (
    Belief,
    Genotypes,
    Kind,
    Observations,
    ReleaseRecord,
    Sample,
    Stratum,
)
from salmonsim.sampling.samplers import BiasedSampler, FishClass, Sampler
from salmonsim.sampling.totals import Total

__all__ = [
    "Belief",
    "BiasedSampler",
    "Broodstock",
    "Cohort",
    "Count",
    "Distribution",
    "Draws",
    "Encounter",
    "Estimates",
    "Estimator",
    "FishClass",
    "Forecast",
    "Fraction",
    "Gear",
    "Genotypes",
    "Group",
    "HarvestControl",
    "Kind",
    "Length",
    "Number",
    "Observations",
    "Preseason",
    "Rate",
    "Recruitment",
    "ReleaseRecord",
    "Sample",
    "Sampler",
    "ShakerMortality",
    "Stage",
    "Stratum",
    "Tag",
    "Total",
    "load_file",
]
