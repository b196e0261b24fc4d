"""Fitting the life-cycle model with one curve, and checking the fit."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import jax
import numpy as np
from numpyro import diagnostics, infer
from scipy.special import chdtrc

from salmonsim.assessment.sustainability.model import LifeCycle
from salmonsim.assessment.sustainability.records import RICKER, Creek
from salmonsim.core.arrays import Array
from salmonsim.core.draws import Streams

#: Shared among the curves.
CHAINS = 4
#: The usual marks of convergence: R-hat, and the effective number of draws.
HIGHEST_R_HAT, FEWEST_EFFECTIVE = 1.05, 100
#: A curve does not fit if chance would leave such a pattern in its errors less often than this.
LEAST_CHANCE = 0.01
#: A curve is outdone if another's log likelihood is higher by this, and by two standard errors.
CLEARLY_BETTER = 4.0


@partial(jax.jit, static_argnums=1)
def _chain(model: LifeCycle, draws: int, key: Any) -> Any:
    """Compiling takes about as long as sampling, so a whole chain is compiled, once."""
    start = infer.init_to_value(values=model.start())
    sampler = infer.NUTS(model, init_strategy=start, target_accept_prob=0.85)
    chain = infer.MCMC(sampler, num_warmup=draws, num_samples=draws, progress_bar=False)
    chain.run(key)
    return chain.get_samples(), chain.get_extra_fields()["diverging"]


def convergence(draws: Array) -> tuple[float, int]:
    """Give R-hat and the effective number of draws."""
    values = np.log(draws) if (draws > 0).all() else draws
    effective = np.nan_to_num(diagnostics.effective_sample_size(values))
    return float(diagnostics.split_gelman_rubin(values)), round(float(effective))


def pattern_chance(shocks: Array, spawners: Array, later: Array) -> float:
    """Give the chance of shocks that follow the spawners so closely, if the curve were right.

    Each draw of the shocks is then standard normal, so the part of it that a parabola in each
    period explains is chi-squared. The chances are averaged over the draws.
    """
    size = np.log(spawners) - np.log(spawners).mean()
    shapes = np.array([(later == own) * size**power for own in (0, 1) for power in range(3)]).T
    explained = ((shocks @ shapes @ np.linalg.pinv(shapes)) ** 2).sum(axis=-1)
    return float(chdtrc(np.linalg.matrix_rank(shapes), explained).mean())


@dataclass(frozen=True, eq=False)
class Posterior:
    creek: Creek
    curve: str
    #: Each has the axes chain and draw first.
    samples: dict[str, Array]
    divergences: int

    @classmethod
    def of_each_curve(cls, creek: Creek, streams: Streams) -> list["Posterior"]:
        """Run chains that each keep `streams.size` draws, after as many to warm up."""
        curves, seeds = creek.question.curves, streams.named("chains").generator
        keys = np.array([jax.random.PRNGKey(seed) for seed in seeds.integers(2**31, size=CHAINS)])
        models = [LifeCycle.of(creek, curve) for curve in curves]
        chain: Callable[..., Any] = _chain.lower(models[0], streams.size, keys[0]).compile()
        with ThreadPoolExecutor(CHAINS) as pool:
            done = list(pool.map(chain, models * CHAINS, keys))
        return [cls._of(creek, curve, done[at :: len(curves)]) for at, curve in enumerate(curves)]

    @classmethod
    def _of(cls, creek: Creek, curve: str, chains: list[Any]) -> "Posterior":
        draws, diverged = zip(*chains, strict=True)
        samples = {name: np.array([own[name] for own in draws], dtype=float) for name in draws[0]}
        return cls(creek, curve, samples, int(np.sum(diverged)))

    @cached_property
    def quantities(self) -> dict[str, Array]:
        """Give the draws of what has the same meaning under either curve."""
        samples = self.samples
        ratio = samples["0/alpha_ratio"] / samples["0/beta_ratio"]
        before = samples["0/alpha"] / samples["0/beta"] / (np.e if self.curve == RICKER else 1)
        found = {"mjpi_before": before, "mjpi_after": before * ratio, "mjpi_ratio": ratio}
        found["juveniles_ratio"] = samples["0/juveniles_ratio"]
        if "ocean_change" in samples:
            found["survival_ratio"] = np.exp(samples["ocean_change"])
        for at, name in enumerate(self.creek.question.covariates):
            found[f"effect_of_{name}"] = np.exp(samples["0/effects"][..., at])
        others = (
            *("0/juvenile_sd", "0/autocorrelation", "survival_sd", "survival_autocorrelation"),
            *("0/misfit", "correlation"),
        )
        return found | {n.removeprefix("0/"): samples[n] for n in others if n in samples}

    @property
    def parameters(self) -> dict[str, Array]:
        free = [own for own in ("alpha", "beta") if self.creek.question.changing in (own, "both")]
        names = ("alpha", "beta", *(f"{name}_ratio" for name in free))
        return {name: self.samples[f"0/{name}"] for name in names}

    def juveniles_from(self, spawners: Array, later: bool) -> Array:
        """Give draws of the curve, in the baseline or with the whole change."""
        alpha, beta = (
            (self.samples[f"0/{name}"] * self.samples[f"0/{name}_ratio"] ** later)[..., None]
            for name in ("alpha", "beta")
        )
        kept = np.exp(-beta * spawners) if self.curve == RICKER else 1 / (1 + beta * spawners)
        return np.asarray(alpha * spawners * kept)

    def chance(self, factor: float) -> float:
        return float((self.quantities["mjpi_ratio"] >= factor).mean())

    @cached_property
    def converged(self) -> bool:
        checks = map(convergence, (self.quantities | self.parameters).values())
        return all(r_hat <= HIGHEST_R_HAT and size >= FEWEST_EFFECTIVE for r_hat, size in checks)

    @cached_property
    def fits(self) -> bool:
        broods = (shocks := self.samples["0/shocks"]).shape[-1]
        spawners = np.median(self.samples["0/spawners"], axis=(0, 1))[:broods]
        return pattern_chance(shocks, spawners, self.creek.shift[:broods] > 0) >= LEAST_CHANCE

    def outdoes(self, other: "Posterior") -> bool:
        """Compare the broods' log likelihoods. Both curves have as many parameters."""
        own, others = (fit.samples["0/fit"].mean(axis=(0, 1)) for fit in (self, other))
        gains = own - others
        return bool(gains.sum() > max(CLEARLY_BETTER, 2 * gains.std() * np.sqrt(len(gains))))
