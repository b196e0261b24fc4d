"""The search for the most effort at which a plan's projection meets every limit.

Arrays have a row for each of the plan's fisheries and a column for each replicate. The searches
work on logarithms, on which a limit's slack is used up nearly in a straight line.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from salmonsim.core.arrays import Array, divide

#: Takes efforts, and where quotas are set aside. Gives the part of the tightest limit's slack
#: that they use, and the catches.
Trial = Callable[[Array, Array | None], tuple[Array, Array]]


class _Precision(NamedTuple):
    #: On a logarithm. The last step goes unchecked, and gains another digit or two.
    tolerance: float
    most_trials: int


#: One replicate may be shown as an exact expected value. Among many, chance hides a larger error.
_FOR_ONE = _Precision(tolerance=1e-9, most_trials=60)
_FOR_MANY = _Precision(tolerance=1e-2, most_trials=12)
#: The logarithm of an effort so small that it counts as a closure: two in a thousand million.
_CLOSED = -20.0
#: The slack that is used is held within this factor of 1, so that its logarithm is finite.
_WIDEST_MISS = 1e9
#: A flatter secant than this, as where a quota holds the catch, would throw the search far off.
_FLATTEST_SLOPE = 0.02
#: Secants that have not settled after so many trials take turns with bisection.
_SECANT_ONLY_TRIALS = 5
#: A bracket has closed, as on a jump, when it is this many times narrower than the tolerance.
_BRACKET_FACTOR = 10
#: No step changes an effort by more than e squared, since the slopes hold only nearby.
_LONGEST_STEP = 2.0
#: Settled shares may overrun a limit by so many tolerances, since the last step still mends that.
_OVERRUN_ALLOWED = 3
#: While others take more than the limits allow, a fishery aims at the total over this, and not at
#: 0, from which no step on logarithms comes back.
_LEAST_AIM_DIVISOR = 1000


def solve_effort(trial: Trial, most: Array, guess: Array, infeasible: Array) -> Array:
    """Find the part of some efforts that just meets the limits: by secants, within a bracket."""
    tolerance = (_FOR_MANY if len(guess) > 1 else _FOR_ONE).tolerance
    log_part, done = np.log(guess), infeasible.copy()
    meets, fails = np.full(len(guess), -np.inf), np.full(len(guess), np.inf)
    last: tuple[Array, Array] | None = None
    for attempt in range(_FOR_ONE.most_trials):
        used, _ = trial(most * np.exp(log_part), None)
        excess = np.log(used.clip(1 / _WIDEST_MISS, _WIDEST_MISS))
        meets, fails = np.where(excess <= 0, log_part, meets), np.where(excess > 0, log_part, fails)
        slope = np.ones(len(guess))
        if last is not None:
            moved, changed = log_part - last[0], excess - last[1]
            slope = divide(changed * moved, moved**2, 1.0)
        proposal = (log_part - excess / np.maximum(slope, _FLATTEST_SLOPE)).clip(_CLOSED, 0)
        close = np.abs(excess) < tolerance
        # A quota makes flat stretches, on which secants dawdle.
        dawdling = attempt > _SECANT_ONLY_TRIALS and attempt % 2 == 0
        bisect = (proposal <= meets) | (proposal >= fails) | dawdling
        bisect &= np.isfinite(meets) & np.isfinite(fails) & ~close
        proposal = np.where(bisect, (meets.clip(_CLOSED) + fails.clip(max=0)) / 2, proposal)
        ended = (meets == 0) | (fails <= _CLOSED) | (fails - meets < tolerance / _BRACKET_FACTOR)
        last = log_part, excess
        log_part = np.where(done, log_part, np.where(ended, meets.clip(_CLOSED), proposal))
        done = done | close | ended
        if done.all():
            break
    log_part = np.where(done, log_part, meets)
    return np.where(infeasible | (log_part <= _CLOSED), 0.0, most * np.exp(log_part))


def solve_allocation(
    trial: Trial, shares: Array, quotas: Array, guess: Array, infeasible: Array
) -> Array:
    """Find the efforts that meet the limits and give each fishery its share of the catch."""
    # A catch that is held at a quota says nothing of effort, so at first quotas only cap the aims.
    none_pinned = np.zeros(guess.shape, dtype=bool)
    effort, done, filled = _settle(trial, shares, quotas, guess, infeasible, none_pinned)
    filled &= ~infeasible
    capped = np.asarray(filled.any(axis=0))
    if capped.any():
        start = np.where(filled, 1.0, effort.clip(np.exp(_CLOSED)))
        # Such a fishery fishes at full effort and closes early, if limits and shares allow.
        early, holds, still_filled = _settle(trial, shares, quotas, start, ~capped, filled)
        effort = np.where(holds & capped & (still_filled >= filled).all(axis=0), early, effort)
    if done.all():
        return effort
    # Where the shares would not settle, the limits must hold all the same.
    return np.where(done, effort, solve_effort(trial, effort, np.ones(len(done)), done))


def _settle(
    trial: Trial, shares: Array, quotas: Array, guess: Array, skipped: Array, pinned: Array
) -> tuple[Array, Array, Array]:
    """Scale each effort to what would be right if catches grew in proportion, again and again.

    Catches do not, so Broyden's method learns from each round how far to go in the next. The
    `skipped` replicates are left out, and the `pinned` fisheries keep their full effort. It gives
    the efforts, the replicates in which they settled within the limits, and the fisheries that
    fill their quotas.
    """
    precision = _FOR_MANY if guess.shape[1] > 1 else _FOR_ONE
    log_effort, identity = np.log(guess), np.eye(len(guess))[:, :, None]
    inverse_jacobian = np.broadcast_to(identity, (len(guess), *guess.shape))
    done, last = skipped.copy(), None
    for _ in range(precision.most_trials):
        used, catch = trial(np.exp(log_effort), ~pinned)
        aim, filled = _in_proportion(np.exp(log_effort), used, catch, shares, quotas, pinned)
        residual = np.log(aim.clip(np.exp(_CLOSED))) - log_effort
        if last is not None:
            moved, gained = log_effort - last[0], last[1] - residual
            miss = moved - np.einsum("ijr,jr->ir", inverse_jacobian, gained)
            update = miss[:, None] * divide(gained, (gained**2).sum(axis=0))
            inverse_jacobian = inverse_jacobian + update
        step = np.einsum("ijr,jr->ir", inverse_jacobian, residual)
        if last is not None:
            # Where the step points the wrong way, start afresh; twice as far, if the way was right.
            wrong_way = (step * residual).sum(axis=0) <= 0
            doubled = np.maximum(np.abs(residual), 2 * np.abs(moved))
            length = np.where(residual * moved > 0, doubled, np.abs(residual))
            inverse_jacobian = np.where(wrong_way, identity, inverse_jacobian)
            step = np.where(wrong_way, np.sign(residual) * length, step)
        step *= np.minimum(divide(_LONGEST_STEP, np.abs(step).max(axis=0), 1.0), 1)
        proposal = np.where(aim >= 1, 0.0, np.where(aim == 0, _CLOSED, log_effort + step))
        last = log_effort, residual
        log_effort = np.where(done, log_effort, proposal.clip(_CLOSED, 0))
        done = done | (np.abs(residual).max(axis=0) < precision.tolerance)
        if done.all():
            break
    done &= skipped | (used < 1 + _OVERRUN_ALLOWED * precision.tolerance)
    return np.where(skipped | (log_effort <= _CLOSED), 0.0, np.exp(log_effort)), done, filled


def _in_proportion(
    effort: Array, used: Array, catch: Array, shares: Array, quotas: Array, pinned: Array
) -> tuple[Array, Array]:
    """Give the efforts that would use all the slack, and fill every share that can be filled."""
    capacity, due = catch / effort, shares[:, None] * (catch > 0)
    most = np.minimum(capacity, quotas[:, None])
    total, full = divide(catch.sum(axis=0), used, np.inf), pinned.copy()
    for _ in shares:
        whole = divide(total - (most * full).sum(axis=0), (due * ~full).sum(axis=0), np.inf)
        wanted = np.where(due > 0, np.maximum(whole, total / _LEAST_AIM_DIVISOR), 0.0) * due
        full |= (wanted >= most) & (due > 0)
    # A fishery that lands nothing may still kill fish, so it is cut as the whole is.
    cut_alike = np.minimum(divide(effort, used, 1.0), 1) * (shares[:, None] > 0)
    aim = np.where(due > 0, divide(np.where(full, most, wanted), capacity), cut_alike)
    return np.where(pinned, 1.0, aim), np.where(pinned, wanted >= most, full & (most < capacity))
