"""What a study keeps of each population: its mean year, and how it met the objectives."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.estimators.estimates import ALL_NATURAL
from salmonsim.runs.objectives import Score, scores_in
from salmonsim.runs.outcome import Outcome
from salmonsim.runs.series import LANDED_IN_ALL, Key, Series
from salmonsim.scenario.scenario import Scenario

COLUMNS = ("stock", "fishery", "quantity", "mean", "se")
_WILD_SPAWNERS = (ALL_NATURAL, "", "natural_origin_spawners")
#: Joins a key's parts into one text, which can be saved without pickling. No name holds it.
_BETWEEN = "\n"


def boil_down(scenario: Scenario, outcome: Outcome) -> dict[str, Array]:
    """Give one block's arrays. Only catch, spawners and objectives keep every replicate."""
    means = Series(scenario, outcome).replicate_means(scenario.run_years)
    landed, scores = means.pop(LANDED_IN_ALL), scores_in(scenario, outcome).values()
    spawners = means.get(_WILD_SPAWNERS, np.full(outcome.size, np.nan))
    values = np.array(list(means.values()))
    known = ~np.isnan(values)
    return {
        "fish_keys": np.array([_BETWEEN.join(key) for key in means]),
        "fish_sums": np.array([np.sum(values**power, -1, where=known) for power in range(3)]).T,
        "fish_each": np.array([landed, spawners, *(score.replicates for score in scores)]),
        "fish_undefined": np.array([score.undefined * outcome.size for score in scores]),
    }


def merge(blocks: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    sums: dict[str, Array] = {}
    for block in blocks:
        for key, own in zip(block["fish_keys"].tolist(), block["fish_sums"], strict=True):
            sums[key] = sums.get(key, 0) + own
    return {
        "fish_keys": np.array(list(sums)),
        "fish_sums": np.array(list(sums.values())),
        "fish_each": np.concatenate([block["fish_each"] for block in blocks], axis=-1),
        "fish_undefined": np.sum([block["fish_undefined"] for block in blocks], axis=0),
    }


@dataclass(frozen=True)
class Fish:
    """One population's results, which all the designs that share it have alike."""

    means: dict[Key, float]
    errors: dict[Key, float]
    #: Each replicate's mean catch in all the fisheries.
    landed: Array
    #: Each replicate's mean natural-origin spawners in all the rivers; NaN with no natural stock.
    spawners: Array
    scores: dict[str, Score]

    @classmethod
    def unpack(cls, scenario: Scenario, arrays: Mapping[str, Array]) -> "Fish":
        count, total, squares = arrays["fish_sums"].T
        means = divide(total, count, np.nan)
        errors = np.sqrt(
            divide(np.maximum(squares - total * means, 0), count * (count - 1), np.nan)
        )
        keys: list[Any] = [tuple(key.split(_BETWEEN)) for key in arrays["fish_keys"].tolist()]
        landed, spawners, *each = arrays["fish_each"]
        scores = map(Score, each, arrays["fish_undefined"] / len(landed))
        return cls(
            dict(zip(keys, means.tolist(), strict=True)) | {LANDED_IN_ALL: float(landed.mean())},
            dict(zip(keys, errors.tolist(), strict=True)),
            landed,
            spawners,
            dict(zip(scenario.objectives, scores, strict=True)),
        )

    def measures(self) -> dict[tuple[str, str], Array]:
        """Give the replicates of all that can be compared in pairs, by quantity and objective."""
        found = {("landed", ""): self.landed}
        if not np.isnan(self.spawners).all():
            found[_WILD_SPAWNERS[-1], ""] = self.spawners
        return found | {("probability", n): own.replicates for n, own in self.scores.items()}

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield the rows of outcomes.csv."""
        for key, error in self.errors.items():
            yield dict(zip(COLUMNS, (*key, self.means[key], error), strict=True))
