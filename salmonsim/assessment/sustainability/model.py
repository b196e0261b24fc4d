"""The life-cycle state-space model, for NumPyro. Importing this needs the bayes extra.

Each brood's numbers are sampled directly, and the links between them enter as densities. The data
pin those numbers down, so this mixes far better than rolling the life cycle forward from shocks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
from jax.nn import sigmoid
from jax.tree_util import register_dataclass
from numpyro import distributions as dist

from salmonsim.assessment.sustainability.evidence import STATIC, Evidence
from salmonsim.assessment.sustainability.records import RICKER, Creek
from salmonsim.core.arrays import Array
from salmonsim.core.tables import nearest

_MISFIT = 0.1
_MOST_AUTOCORRELATION = 0.95


def _normal(name: str, mean: Any, sd: float) -> Any:
    return numpyro.sample(name, dist.Normal(mean, sd))


def _spread(name: str, typical: float) -> Any:
    """Draw an SD of logarithms, kept away from 0, where the states would collapse."""
    return numpyro.sample(name, dist.LogNormal(np.log(typical), 0.6))


def _state(name: str, *shape: int) -> Any:
    """Draw a value whose density is added later."""
    return numpyro.sample(name, dist.ImproperUniform(dist.constraints.real, (), shape))


def _autocorrelation(name: str) -> Any:
    return numpyro.sample(name, dist.Uniform(-_MOST_AUTOCORRELATION, _MOST_AUTOCORRELATION))


def shocks_of(errors: Any, correlation: Any, shock_sd: Any) -> tuple[Any, Any]:
    """Give the independent, standard normal parts of AR(1) errors, and their log Jacobians."""
    first = jnp.sqrt(1 - correlation**2)
    shocks = jnp.append(first * errors[0], errors[1:] - correlation * errors[:-1]) / shock_sd
    return shocks, jnp.log(jnp.ones(len(errors)).at[0].set(first) / shock_sd)


@register_dataclass
@dataclass(frozen=True, eq=False)
class LifeCycle:
    """The first stream is the one in question, and any second is its control."""

    streams: Sequence[Evidence]
    #: How much of the whole change each brood year has had.
    shift: Array
    #: By age: the assumed survival to the next age, and whether the fish count as spawners.
    survival: Array
    spawning: Array
    initial_survival: float
    ricker: bool
    #: How many of the broods spawned in these years have reached the youngest age.
    returned: int = field(metadata=STATIC)
    changing: str = field(metadata=STATIC)
    confounded: bool = field(metadata=STATIC)

    @classmethod
    def of(cls, creek: Creek, curve: str) -> "LifeCycle":
        question = creek.question
        return cls(
            [Evidence.of(stream, question.initial_survival) for stream in creek.streams],
            creek.shift,
            np.array([nearest(question.survival, age + 1) for age in creek.ages]),
            creek.ages >= question.youngest_spawner,
            question.initial_survival,
            curve == RICKER,
            len(creek.years) - int(creek.ages[0]),
            question.changing,
            creek.confounded,
        )

    @property
    def broods(self) -> int:
        return len(self.shift) + len(self.survival) - 1

    def __call__(self) -> None:
        harvest = self._rates("ocean_harvest")
        residuals = []
        for at, stream in enumerate(self.streams):
            with numpyro.handlers.scope(prefix=str(at)):
                residuals.append(self._stream(stream, harvest, changes=at == 0))
        self._ocean(jnp.stack(residuals))

    def _rates(self, name: str) -> Any:
        """Draw a harvest rate for each year and age. The middle age's has no offset."""
        by_year, ages = _normal(name, np.zeros(len(self.shift)), 2), len(self.survival)
        offsets = _normal(f"{name}_by_age", np.zeros(ages - 1), 3)
        return sigmoid(by_year[:, None] + jnp.insert(offsets, ages // 2, 0))

    def _stream(self, stream: Evidence, harvest: Any, changes: bool) -> Any:
        """Give the logarithm of each brood's survival, less its baseline mean."""
        recruits, earlier = _state("recruits", self.broods), self.broods - self.returned
        vague = dist.Normal(stream.usual_recruits, 2)
        numpyro.factor("earlier", vague.log_prob(recruits[:earlier]).sum())
        adults = self._adults(stream, jnp.exp(recruits), harvest)
        # This covers what the model holds constant, such as maturation. One age cannot show it.
        misfit = _spread("misfit", _MISFIT) if len(self.survival) > 1 else _MISFIT
        numpyro.factor("adults", stream.adults.density(jnp.log(adults + stream.floor), misfit))
        spawners = adults[-1] @ self.spawning + stream.hatchery_spawners
        juveniles = self._curve(stream, numpyro.deterministic("spawners", spawners), changes)
        mean = jnp.log(self.initial_survival)
        if stream.counted:
            juveniles, mean = self._juveniles(stream, juveniles), _normal("mean_survival", mean, 2)
        survival = recruits[earlier:] - juveniles[: self.returned]
        numpyro.deterministic("initial_survival", jnp.exp(survival))
        numpyro.deterministic(
            "juveniles", jnp.exp(juveniles if stream.counted else recruits[earlier:] - mean)
        )
        return survival - mean

    def _adults(self, stream: Evidence, recruits: Any, harvest: Any) -> Any:
        """Take every brood through fishing and maturation, and give its fates by year and age."""
        years, ages = len(self.shift), len(self.survival)
        maturation = jnp.append(sigmoid(_normal("maturation", np.zeros(ages - 1), 2.5)), 1)
        river = self._rates("river_harvest") if stream.fished_in_river else 0 * harvest
        columns = []
        for at in range(ages):
            # Broods that were older than this in the first year meet that year's rates.
            early = ages - 1 - at
            at_sea, inland = (jnp.pad(r[:, at], (early, at), "edge") for r in (harvest, river))
            caught = recruits * at_sea
            mature = (recruits - caught) * maturation[at]
            fates = jnp.stack([caught, mature * inland, mature * (1 - inland)])
            columns.append(fates[:, early : early + years])
            recruits = (recruits - caught - mature) * self.survival[at]
        return jnp.stack(columns, axis=2)

    def _loss(self, crowding: Any) -> Any:
        """Give what crowding takes from the logarithm of the juveniles, from log(beta S)."""
        return jnp.where(self.ricker, jnp.exp(crowding), jnp.logaddexp(0, crowding))

    def _curve(self, stream: Evidence, spawners: Any, changes: bool) -> Any:
        """Give the log of the curve, by way of its value at the usual spawners, which is surest."""
        level, crowding = _normal("level", stream.usual_juveniles, 2), _normal("crowding", 0.0, 1.5)
        alpha = level + self._loss(crowding) - stream.usual_spawners
        beta = crowding - stream.usual_spawners
        numpyro.deterministic("alpha", jnp.exp(alpha))
        numpyro.deterministic("beta", jnp.exp(beta))
        if changes:
            of_alpha, of_beta = self._changes(crowding)
            alpha, beta = alpha + self.shift * of_alpha, beta + self.shift * of_beta
        if count := stream.covariates.shape[1]:
            effect = stream.covariates @ _normal("effects", np.zeros(count), 0.5)
            alpha, beta = (
                (alpha, beta - effect) if self.changing == "beta" else (alpha + effect, beta)
            )
        return alpha + jnp.log(spawners) - self._loss(beta + jnp.log(spawners))

    def _changes(self, crowding: Any) -> tuple[Any, Any]:
        """Draw the changes in log alpha and log beta. Each that is free is standard normal."""
        beta = 0.0 if self.changing == "alpha" else _normal("beta_step", 0.0, 1)
        lost, alpha = self._loss(crowding + beta) - self._loss(crowding), 0.0
        if self.changing != "beta":
            alpha = _state("level_step") + lost
            numpyro.factor("alpha_step", dist.Normal().log_prob(alpha))
        for name, change in {"alpha": alpha, "beta": beta, "juveniles": alpha - lost}.items():
            numpyro.deterministic(f"{name}_ratio", jnp.exp(change))
        return alpha, beta

    def _juveniles(self, stream: Evidence, curve: Any) -> Any:
        shock_sd, correlation = _spread("shock_sd", 0.3), _autocorrelation("autocorrelation")
        sd = numpyro.deterministic("juvenile_sd", shock_sd / jnp.sqrt(1 - correlation**2))
        juveniles, counts = _state("log_juveniles", len(self.shift)), stream.juveniles
        shocks, scales = shocks_of(juveniles - curve + sd**2 / 2, correlation, shock_sd)
        numpyro.deterministic("shocks", shocks)
        numpyro.factor("curve", numpyro.deterministic("fit", scales - shocks**2 / 2).sum())
        numpyro.factor("juvenile_counts", counts.density(juveniles - counts.variances / 2))
        return juveniles

    def _ocean(self, survival: Any) -> None:
        """Let the streams share good and bad ocean years, runs of them, and any lasting change."""
        if not self.confounded:
            survival -= self.shift[: self.returned] * _normal("ocean_change", 0.0, 1)
        lag = _autocorrelation("survival_autocorrelation")
        sds = [_spread(f"{at}/survival_shock_sd", 0.4) for at in range(len(self.streams))]
        numpyro.deterministic("survival_sd", sds[0] / jnp.sqrt(1 - lag**2))
        shocks, scales = shocks_of(survival[0], lag, sds[0])
        if len(sds) > 1:
            shared = numpyro.sample("correlation", dist.Beta(2, 2))
            control, more = shocks_of(survival[1], lag, sds[1])
            shocks = (shocks - shared * control) / jnp.sqrt(1 - shared**2)
            scales += more - control**2 / 2 - jnp.log(1 - shared**2) / 2
        fit = scales - shocks**2 / 2
        numpyro.factor("ocean", fit.sum())
        if not self.streams[0].counted:
            # Then the errors of the curve cannot be told from those of survival.
            numpyro.deterministic("0/shocks", shocks)
            numpyro.deterministic("0/fit", fit)

    def start(self) -> dict[str, Any]:
        """Give values of the right size for the states, from which the chains set out."""
        values: dict[str, Any] = {"0/level_step": 0.0, "0/beta_step": 0.0}
        for at, stream in enumerate(self.streams):
            values |= {
                f"{at}/recruits": jnp.full(self.broods, stream.usual_recruits),
                f"{at}/log_juveniles": jnp.full(len(self.shift), stream.usual_juveniles),
                f"{at}/level": stream.usual_juveniles,
                f"{at}/mean_survival": stream.usual_recruits - stream.usual_juveniles,
            }
        return values
