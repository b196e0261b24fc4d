"""Vectors that hold one value for each replicate."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
#: Fish in each replicate: whole numbers, or fractions when expected values replace draws.
Counts: TypeAlias = NDArray[Any]
#: A probability, either the same in all replicates or one for each.
Share: TypeAlias = float | NDArray[Any]

#: A difference in shares or fish that is this small comes from rounding alone.
ROUNDING = 1e-9


def divide(top: Share, bottom: Share, otherwise: Share = 0.0) -> Array:
    """Divide where `bottom` is positive, and give `otherwise` elsewhere."""
    positive = np.greater(bottom, 0)
    if np.count_nonzero(positive) == positive.size:
        # The usual case, which takes half the time.
        return np.asarray(np.divide(top, bottom, dtype=float))
    out = np.full(np.broadcast(top, bottom).shape, otherwise, dtype=float)
    np.divide(top, bottom, out=out, where=positive)
    return out


def add_up(vectors: Iterable[Array], size: int) -> Array:
    """Sum vectors, giving `size` zeros when there are none."""
    rest = iter(vectors)
    total = next(rest, None)
    if total is None:
        return np.zeros(size, dtype=np.int64)
    for vector in rest:
        total = total + vector
    return total


def add_to(tally: dict[Any, Array], key: object, vector: Array) -> None:
    """Add a vector to a tally, leaving the vectors it was given unchanged."""
    tally[key] = tally[key] + vector if key in tally else vector


def never(share: Share) -> bool:
    """Say whether a share is the constant 0, for which nothing need be drawn or stored."""
    return not isinstance(share, np.ndarray) and share == 0
