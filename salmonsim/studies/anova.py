"""A repeated-measures analysis of variance of Box-Cox-transformed errors, to second order."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.runs.paired import Paired

_POWERS = (-2.0, 2.0)
#: Differences this small, as a share of the values, are rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Term:
    """A main effect or a two-way interaction."""

    axes: tuple[int, ...]
    #: Its share of the variation among the cells' means, with a standard error.
    share: float
    share_se: float
    df: int
    statistic: float
    p_value: float


def terms_of(shape: Sequence[int]) -> list[tuple[int, ...]]:
    """List the axes of each factor that varies, and of each pair of them."""
    varying = [axis for axis, levels in enumerate(shape) if levels > 1]
    return [axes for order in (1, 2) for axes in itertools.combinations(varying, order)]


def box_cox(errors: Array) -> tuple[Array, float]:
    """Transform by the power that is likeliest if each cell is normal with one variance."""
    from scipy.optimize import minimize_scalar
    from scipy.special import boxcox

    values = errors.astype(float)
    if (values == 0).any():
        # A census can be exactly right, and 0 has no logarithm.
        values += values[values > 0].min() / 2 if (values > 0).any() else 1
    # With a geometric mean of 1, the likeliest power is that with the least residual variation.
    values /= np.exp(np.nanmean(np.log(values)))

    def residual(power: float) -> float:
        return float(np.nanvar(boxcox(values, power), axis=-1).sum())

    best = minimize_scalar(residual, bounds=_POWERS, method="bounded", options={"xatol": 0.005})
    power = round(float(best.x), 2) + 0.0
    return boxcox(values, power), power


def anova(values: Array) -> Iterator[Term]:
    """Test every term. The axes of `values` are the factors, then the replicates."""
    cells = Paired.of(values)
    spread = cells.mean - cells.mean.mean()
    total, size = float((spread**2).sum()), values.shape[-1]
    floor = _ROUNDING * float(np.nanmax(np.abs(values)))
    for axes in terms_of(spread.shape):
        effect = cells.margin(axes).centred()
        share = share_se = math.nan
        if total > floor**2:
            others = [axis for axis in range(spread.ndim) if axis not in axes]
            fitted = np.broadcast_to(np.expand_dims(effect.mean, others), spread.shape)
            share = float((fitted**2).sum() / total)
            slope = 2 * (fitted - share * spread) / total
            moved = np.einsum("c,cr->r", slope.ravel(), cells.deviations.reshape(-1, size))
            share_se = float(Paired(np.array(share), moved).se)
        df = math.prod(levels - 1 for levels in effect.mean.shape)
        yield Term(axes, share, share_se, df, *_hotelling(effect, df, floor))


def _hotelling(effect: Paired, df: int, floor: float) -> tuple[float, float]:
    """Give F and its p-value for Hotelling's test that an effect is 0 at every level.

    Unlike the usual F test, it holds however the cells are correlated.
    """
    from scipy.special import fdtrc

    size = effect.deviations.shape[-1]
    if size <= df:
        return math.nan, math.nan
    deviations = effect.deviations.reshape(-1, size)
    covariance = np.einsum("ar,br->ab", deviations, deviations) / (size - 1)
    variances, directions = np.linalg.eigh(covariance)
    varies = variances > max(floor**2, variances[-1] * _ROUNDING)
    along = directions.T @ effect.mean.ravel()
    if not (rank := int(varies.sum())):
        # Every replicate gave the same differences, which are usually none.
        return (0.0, 1.0) if np.abs(along).max() <= floor else (math.nan, 0.0)
    t_squared = size * float((along[varies] ** 2 / variances[varies]).sum())
    statistic = t_squared * (size - rank) / (rank * (size - 1))
    return statistic, float(fdtrc(rank, size - rank, statistic))
