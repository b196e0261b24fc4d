"""The search for the most effort at which a plan's projection meets every limit.

Arrays have a row for each of the plan's fisheries and a column for each replicate.
"""

from collections.abc import Callable

import numpy as np

from salmonsim.core.arrays import Array, divide

#: For some efforts, gives the part of the tightest limit's room that they use, and the catches.
Projection = Callable[[Array], tuple[Array, Array]]

_ROUNDS = 40
#: On the logarithm of effort: with one replicate, and with many.
_TOLERANCES = (1e-9, 3e-3)
_LEAST, _LONGEST_STEP = -25.0, 2.0


def most_effort(project: Projection, shares: Array | None, guess: Array, hopeless: Array) -> Array:
    """Scale each effort to what would be right if catches grew in proportion, again and again.

    Catches do not, so Broyden's method learns from each round how far to go in the next.
    """
    effort = np.log(guess)
    plain = np.eye(len(guess))[:, :, None]
    slopes = np.broadcast_to(plain, (len(guess), *guess.shape))
    last: tuple[Array, Array] | None = None
    for attempt in range(_ROUNDS):
        used, catch = project(np.exp(effort))
        aim = _in_proportion(np.exp(effort), used, catch, shares)
        gap = np.where(hopeless, 0.0, np.log(aim.clip(np.exp(_LEAST))) - effort)
        miss = np.abs(gap).max(axis=0)
        if last is not None:
            moved, closed = effort - last[0], last[1] - gap
            surprise = moved - np.einsum("ijr,jr->ir", slopes, closed)
            slopes = slopes + surprise[:, None] * divide(closed, (closed**2).sum(axis=0))
        step = np.einsum("ijr,jr->ir", slopes, gap)
        lost = (step * gap).sum(axis=0) <= 0
        slopes, step = np.where(lost, plain, slopes), np.where(lost, gap, step)
        # A replicate that is still bouncing about late in the day takes shorter steps.
        longest = _LONGEST_STEP * 0.7 ** max(attempt - 12, 0)
        step *= np.minimum(divide(longest, np.abs(step).max(axis=0), 1.0), 1)
        last, effort = (effort, gap), np.where(aim >= 1, gap, step) + effort
        effort = effort.clip(_LEAST, 0)
        if miss.max() < _TOLERANCES[guess.shape[1] > 1]:
            break
    return np.where(hopeless | (aim == 0), 0.0, np.exp(effort))


def _in_proportion(effort: Array, used: Array, catch: Array, shares: Array | None) -> Array:
    if shares is None:
        return np.minimum(divide(effort, used, 1.0), 1)
    capacity, due = catch / effort, shares[:, None]
    total, full = divide(catch.sum(axis=0), used, np.inf), np.zeros(effort.shape, dtype=bool)
    # One that cannot fill its share fishes at full effort, and the rest keep their proportions.
    for _ in shares:
        whole = divide(total - (capacity * full).sum(axis=0), (due * ~full).sum(axis=0), np.inf)
        wanted = np.where(due > 0, whole, 0.0) * due
        full |= (wanted >= capacity) & (due > 0)
    # A plan whose fisheries land nothing may still kill fish, and then all are cut alike.
    alike = _in_proportion(effort, used, catch, None) * (due > 0)
    return np.where(catch.any(axis=0), np.where(full, 1.0, divide(wanted, capacity)), alike)
