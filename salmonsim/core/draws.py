"""Named streams of random draws, and the expected values that can stand in for them."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from salmonsim.core import limits
from salmonsim.core.arrays import Array, Counts, Share, add_up, divide
from salmonsim.core.errors import InputError


class _Key(np.random.bit_generator.ISeedSequence):
    """Seeds a generator with the hash of a name, which needs none of numpy's slower mixing."""

    def __init__(self, name: str) -> None:
        self.name = name

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Array:
        words = np.dtype(dtype).newbyteorder("<")
        digest = hashlib.blake2b(self.name.encode(), digest_size=n_words * words.itemsize).digest()
        return np.frombuffer(digest, words).astype(dtype)


class Draws:
    """One named stream. Every method gives one value for each of `size` replicates."""

    #: 1 where counts scatter around their means, and 0 where they do not.
    noise: ClassVar[float] = 1.0

    def __init__(self, key: tuple[object, ...], size: int) -> None:
        self.key = key
        self.size = size

    @cached_property
    def generator(self) -> np.random.Generator:
        seed: Any = _Key("\0".join(map(str, self.key)))
        return np.random.Generator(np.random.PCG64(seed))

    def whole(self, number: Share) -> Counts:
        """Round to whole fish."""
        return np.full(self.size, np.rint(number), dtype=np.int64)

    def quantile(self) -> Array | None:
        """Draw a uniform quantile; None asks the caller to use a mean."""
        return self.generator.random(self.size)

    def normal(self) -> Array:
        return self.generator.standard_normal(self.size)

    def lognormal(self, cv: float) -> Share:
        """Draw a factor with mean 1."""
        if cv == 0:
            return 1.0
        variance = math.log1p(cv**2)
        return np.exp(self.normal() * math.sqrt(variance) - variance / 2)

    def binomial(self, fish: Counts, share: Share) -> Counts:
        if not isinstance(share, np.ndarray) and share in (0, 1):
            return fish if share else np.zeros_like(fish)
        return self._binomial(fish, share)

    def split(self, fish: Counts, weights: Sequence[Share]) -> list[Counts]:
        """Divide all the fish in proportion to the weights: a multinomial draw."""
        if len(weights) == 1:
            return [fish]
        remaining = [weights[-1]]
        for weight in weights[-2::-1]:
            remaining.append(weight + remaining[-1])
        parts = []
        for weight, rest in zip(weights[:-1], reversed(remaining), strict=False):
            if isinstance(rest, np.ndarray):
                parts.append(self.binomial(fish, divide(weight, rest)))
            else:
                parts.append(self.binomial(fish, weight / rest if rest else 0.0))
            fish = fish - parts[-1]
        return [*parts, fish]

    def subsample(self, classes: Sequence[Counts], size: Counts) -> list[Counts]:
        """Take `size` fish without replacement, and say how many came from each class."""
        if not classes:
            return []
        # The classes are halved again and again, and one call divides the sample at each level.
        levels = [np.array(classes)]
        while len(last := levels[-1]) > 1:
            levels.append(np.add.reduceat(last, np.arange(0, len(last), 2)))
        if np.array_equal(last[0], size):
            return list(classes)
        if last.max() > limits.FISH:
            raise InputError(f"more than {limits.FISH:,} fish came to one place in a year")
        taken = np.broadcast_to(size, last.shape)
        for fish in reversed(levels[:-1]):
            pairs, shared = len(fish) // 2, np.repeat(taken, 2, axis=0)[: len(fish)]
            first = self._hypergeometric(fish[: 2 * pairs : 2], fish[1::2], taken[:pairs])
            shared[: 2 * pairs : 2], shared[1::2] = first, taken[:pairs] - first
            taken = shared
        return list(taken)

    def apportion(self, weights: Array, total: Counts) -> Counts:
        """Share out a few fish over many rows in one draw, each within 1 of its due."""
        edges = np.cumsum(weights, axis=0)
        edges = np.floor(divide(edges, edges[-1]) * total + self.generator.random(self.size))
        return np.asarray(np.diff(edges.astype(np.int64), axis=0, prepend=0))

    def _binomial(self, fish: Counts, share: Share) -> Counts:
        return self.generator.binomial(fish, share)

    def _hypergeometric(self, fish: Counts, others: Counts, size: Counts) -> Counts:
        return self.generator.hypergeometric(fish, others, size)


class Expectations(Draws):
    """Gives the mean of every draw, so fish come in fractions."""

    noise = 0.0

    def whole(self, number: Share) -> Counts:
        return np.full(self.size, number, dtype=float)

    def quantile(self) -> Array | None:
        return None

    def normal(self) -> Array:
        return np.zeros(self.size)

    def lognormal(self, cv: float) -> Share:
        return 1.0

    def subsample(self, classes: Sequence[Counts], size: Counts) -> list[Counts]:
        share = np.minimum(divide(size, add_up(classes, self.size)), 1)
        return [fish * share for fish in classes]

    def apportion(self, weights: Array, total: Counts) -> Counts:
        return np.asarray(weights * divide(total, weights.sum(axis=0)))

    def _binomial(self, fish: Counts, share: Share) -> Counts:
        return fish * share


@dataclass(frozen=True)
class Streams:
    """The source of every stream for one block of replicates."""

    seed: int = 0
    block: int = 0
    size: int = 1
    kind: type[Draws] = Draws

    def named(self, *name: object) -> Draws:
        """Start the stream with this name. It depends on no other stream."""
        return self.kind((self.seed, self.block, *name), self.size)


EXPECTED = Streams(kind=Expectations)
