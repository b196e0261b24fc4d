"""The search for the most effort at which a plan's projection meets every limit.

Arrays have a row for each of the plan's fisheries and a column for each replicate. The searches
work on logarithms, on which a limit's room is used up nearly in a straight line.
"""

from collections.abc import Callable

import numpy as np

from salmonsim.core.arrays import Array, divide

#: Takes efforts, and where quotas are set aside. Gives the part of the tightest limit's room
#: that they use, and the catches.
Projection = Callable[[Array, Array | None], tuple[Array, Array]]

#: With one replicate, and with many. The last step goes unchecked, and gains another digit or two.
_TOLERANCES = (1e-9, 1e-2)
_ROUNDS = (60, 12)
_LEAST, _LONGEST_STEP = -20.0, 2.0


def cut_alike(project: Projection, most: Array, guess: Array, hopeless: Array) -> Array:
    """Find the part of some efforts that just meets the limits: by secants, within a bracket."""
    many = int(len(guess) > 1)
    part, done = np.log(guess), hopeless.copy()
    meets, fails = np.full(len(part), -np.inf), np.full(len(part), np.inf)
    last: tuple[Array, Array] | None = None
    for attempt in range(_ROUNDS[0]):
        over = np.log(project(most * np.exp(part), None)[0].clip(1e-9, 1e9))
        meets, fails = np.where(over <= 0, part, meets), np.where(over > 0, part, fails)
        slope = (
            1.0
            if last is None
            else divide((over - last[1]) * (part - last[0]), (part - last[0]) ** 2, 1.0)
        )
        ahead = (part - over / np.maximum(slope, 0.02)).clip(_LEAST, 0)
        close = np.abs(over) < _TOLERANCES[many]
        # A quota makes flat stretches, on which secants dawdle.
        halve = (ahead <= meets) | (ahead >= fails) | (attempt > 5 and attempt % 2 == 0)
        halve &= np.isfinite(meets) & np.isfinite(fails) & ~close
        ahead = np.where(halve, (meets.clip(_LEAST) + fails.clip(max=0)) / 2, ahead)
        ends = (meets == 0) | (fails <= _LEAST) | (fails - meets < _TOLERANCES[many] / 10)
        last, part = (part, over), np.where(done, part, np.where(ends, meets.clip(_LEAST), ahead))
        if (done := done | close | ends).all():
            break
    part = np.where(done, part, meets)
    return np.where(hopeless | (part <= _LEAST), 0.0, most * np.exp(part))


def share_out(
    project: Projection, shares: Array, quotas: Array, guess: Array, hopeless: Array
) -> Array:
    """Find the efforts that meet the limits and give each fishery its share."""
    # A catch that is held at a quota says nothing of effort, so at first quotas only cap the aims.
    effort, done, filled = _settle(project, shares, quotas, guess, hopeless, guess < 0)
    filled &= ~hopeless
    if (capped := filled.any(axis=0)).any():
        start = np.where(filled, 1.0, effort.clip(np.exp(_LEAST)))
        # Such a fishery fishes at full effort and closes early, if limits and shares allow.
        early, holds, still = _settle(project, shares, quotas, start, np.asarray(~capped), filled)
        effort = np.where(holds & capped & (still >= filled).all(axis=0), early, effort)
    if done.all():
        return effort
    # Where the shares would not settle, the limits must hold all the same.
    return np.where(done, effort, cut_alike(project, effort, np.ones(len(done)), done))


def _settle(
    project: Projection, shares: Array, quotas: Array, guess: Array, spared: Array, pinned: Array
) -> tuple[Array, Array, Array]:
    """Scale each effort to what would be right if catches grew in proportion, again and again.

    Catches do not, so Broyden's method learns from each round how far to go in the next. It gives
    the efforts, the replicates in which they settled within the limits, and the fisheries that
    fill their quotas.
    """
    effort, many = np.log(guess), int(guess.shape[1] > 1)
    plain = np.eye(len(guess))[:, :, None]
    slopes = np.broadcast_to(plain, (len(guess), *guess.shape))
    done, last = spared.copy(), None
    for _ in range(_ROUNDS[many]):
        used, catch = project(np.exp(effort), ~pinned)
        aim, filled = _in_proportion(np.exp(effort), used, catch, shares, quotas, pinned)
        gap = np.log(aim.clip(np.exp(_LEAST))) - effort
        if last is not None:
            moved, closed = effort - last[0], last[1] - gap
            surprise = moved - np.einsum("ijr,jr->ir", slopes, closed)
            slopes = slopes + surprise[:, None] * divide(closed, (closed**2).sum(axis=0))
        step = np.einsum("ijr,jr->ir", slopes, gap)
        lost = (step * gap).sum(axis=0) <= 0
        if last is not None:
            # Where the last move did not help, the same way is tried twice as far.
            further = np.where(
                gap * moved > 0, np.maximum(np.abs(gap), 2 * np.abs(moved)), np.abs(gap)
            )
            slopes, step = (
                np.where(lost, plain, slopes),
                np.where(lost, np.sign(gap) * further, step),
            )
        step *= np.minimum(divide(_LONGEST_STEP, np.abs(step).max(axis=0), 1.0), 1)
        ahead = np.where(aim >= 1, 0.0, np.where(aim == 0, _LEAST, effort + step))
        last, effort = (effort, gap), np.where(done, effort, ahead.clip(_LEAST, 0))
        if (done := done | (np.abs(gap).max(axis=0) < _TOLERANCES[many])).all():
            break
    done &= spared | (used < 1 + 3 * _TOLERANCES[many])
    return np.where(spared | (effort <= _LEAST), 0.0, np.exp(effort)), done, filled


def _in_proportion(
    effort: Array, used: Array, catch: Array, shares: Array, quotas: Array, pinned: Array
) -> tuple[Array, Array]:
    """Give the efforts that would use all the room, and fill every share that can be filled."""
    capacity, due = catch / effort, shares[:, None] * (catch > 0)
    most = np.minimum(capacity, quotas[:, None])
    total, full = divide(catch.sum(axis=0), used, np.inf), pinned.copy()
    for _ in shares:
        whole = divide(total - (most * full).sum(axis=0), (due * ~full).sum(axis=0), np.inf)
        wanted = np.where(due > 0, np.maximum(whole, total / 1000), 0.0) * due
        full |= (wanted >= most) & (due > 0)
    # A fishery that lands nothing may still kill fish, so it is cut as the whole is.
    alike = np.minimum(divide(effort, used, 1.0), 1) * (shares[:, None] > 0)
    aim = np.where(due > 0, divide(np.where(full, most, wanted), capacity), alike)
    return np.where(pinned, 1.0, aim), np.where(pinned, wanted >= most, full & (most < capacity))
