"""Cells that share their fish, run one block at a time and boiled down to what scores need."""

import itertools
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.draws import Streams
from salmonsim.estimators.estimates import COLUMN, stock_order
from salmonsim.runs import scores
from salmonsim.runs.assumptions import broken_assumptions
from salmonsim.runs.blocks import Design, run_block
from salmonsim.runs.cautions import cautions
from salmonsim.runs.outcome import Outcome
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import surveys

#: Named arrays, which can be sent between processes and saved without pickling.
Packet: TypeAlias = dict[str, Array]

#: What the fish know nothing of.
_UNFELT: Any = {
    **dict.fromkeys(("name", "description", "parameters", "aging", "estimators", "risk"), True),
    "river": {"__all__": {"spawning_survey"}},
    "hatcheries": {"__all__": {"sampling"}},
    "natural_stocks": {"__all__": {"juvenile_survey"}},
    "fisheries": {"__all__": {"sampling"}},
}
# A batch holds all its samples and estimates at once, so these bound a worker's memory.
_MOST_DESIGNS = 24
_MOST_STOCK_YEARS = 1000


@dataclass(frozen=True)
class Focus:
    """The stocks and the quantity for which every replicate's scores are kept."""

    stocks: tuple[str, ...]
    quantity: str


def _stocks(scenario: Scenario) -> list[str]:
    return stock_order(scenario.hatcheries, scenario.natural_stocks)


def batches(designs: Sequence[Design]) -> list[list[int]]:
    """Group the designs, by position, so that each group needs one population."""
    populations: dict[object, list[int]] = {}
    for position, design in enumerate(designs):
        scenario = design.scenario
        key = (scenario.model_dump_json(exclude=_UNFELT), *scenario.network.watersheds)
        populations.setdefault(key, []).append(position)
    found = []
    for members in populations.values():
        first = designs[members[0]]
        each = first.scenario.years * len(_stocks(first.scenario)) * len(first.estimators)
        most = min(max(_MOST_STOCK_YEARS // each, 1), _MOST_DESIGNS)
        found += [part.tolist() for part in np.array_split(members, -(-len(members) // most))]
    return found


def run_piece(designs: Sequence[Design], streams: Streams, focus: Focus) -> Packet:
    """Run one block of one batch. The arrays of its third design are named '2.sums' and so on."""
    packet: Packet = {}
    outcomes = run_block(designs, streams)
    audits: dict[str, list[str]] = {}
    for number, design in enumerate(designs):
        outcome, warnings = outcomes.pop(0), []
        if streams.block == 0:
            if (key := _audited(design)) not in audits:
                audits[key] = [*map(str, cautions(design.scenario)), *broken_assumptions(design)]
            failed = outcome.failed_checks()
            warnings = audits[key] + [f"{e}: the fit check often failed: {w}" for e, w, _ in failed]
        arrays = _boil_down(design, outcome, focus, warnings)
        packet |= {f"{number}.{name}": array for name, array in arrays.items()}
    return packet


def _boil_down(design: Design, outcome: Outcome, focus: Focus, warnings: list[str]) -> Packet:
    scenario = design.scenario
    scored = len(scores.scored_quantities(scenario))
    # The axes are year, estimator, stock, quantity and replicate.
    estimate, negative = (
        outcome[name].swapaxes(0, 1)[:, :, :, :scored] for name in ("estimate", "negative")
    )
    truth = np.broadcast_to(outcome["truth"][:, None, :, :scored], estimate.shape)
    rows, column = list(map(_stocks(scenario).index, focus.stocks)), COLUMN[focus.quantity]
    kept = (array[:, :, :, column][:, :, rows] for array in (truth, estimate))
    words = {
        "notes": [[*key, note] for key, note in outcome.notes.items()],
        "events": [[*key, int(times)] for key, times in outcome.events.items()],
        "warnings": warnings,
    }
    return {
        "sums": scores.tally(truth, estimate, negative, scenario.risk),
        "mae": scores.replicate_mae(truth, estimate),
        "replicates": scores.replicate_scores(next(kept), next(kept), scenario.risk),
        "effort": outcome["effort"].mean(axis=0),
        "words": _packed([words]),
    }


def _audited(design: Design) -> str:
    """Sum up whatever can make the warnings differ between designs that share a population."""
    plans = [
        (own.sampler.rate == 0, own.sampler.tag_detection, (own.sampler.aging or own.aging).matrix)
        for own in surveys(design.scenario)
    ]
    return repr((plans, design.estimators))


def _packed(words: list[Any]) -> Array:
    return np.frombuffer(json.dumps(words).encode(), dtype=np.uint8)


def merge(blocks: Sequence[Packet], number: int) -> Packet:
    """Join the blocks of one design of a batch."""

    def each(name: str) -> list[Array]:
        return [block[f"{number}.{name}"] for block in blocks]

    mae = np.concatenate(each("mae"), axis=-1)
    arrays = {
        "scores": scores.scores_from(np.sum(each("sums"), axis=0), mae),
        "replicates": np.concatenate(each("replicates"), axis=-1, dtype=np.float32),
        "effort": np.sum(each("effort"), axis=0) / mae.shape[-1],
        "words": _packed([part for block in each("words") for part in json.loads(block.tobytes())]),
    }
    return {f"{number}.{name}": array for name, array in arrays.items()}


@dataclass(frozen=True)
class Scored:
    """All that is kept of one design."""

    design: Design
    #: Indexed by `SCORES`, estimator, stock and quantity.
    scores: Array
    #: Indexed by `REPLICATE_SCORES`, estimator, stock in focus and replicate.
    replicates: Array
    #: Indexed by stratum and `EFFORT`: the mean in a year.
    effort: Array
    notes: dict[tuple[str, ...], str]
    events: Counter[tuple[str, str]]
    warnings: list[str]

    @classmethod
    def unpack(cls, design: Design, packet: Packet, number: int) -> "Scored":
        notes: dict[tuple[str, ...], str] = {}
        events, warnings = Counter[tuple[str, str]](), []
        for block in json.loads(packet[f"{number}.words"].tobytes()):
            notes = {tuple(key): note for *key, note in block["notes"]} | notes
            events += Counter({(name, what): times for name, what, times in block["events"]})
            warnings += block["warnings"]
        found, each, effort = (packet[f"{number}.{n}"] for n in ("scores", "replicates", "effort"))
        return cls(design, found, each, effort, notes, events, warnings)

    def summary_rows(self) -> Iterator[dict[str, Any]]:
        scenario = self.design.scenario
        keys = itertools.product(
            self.design.estimators, _stocks(scenario), scores.scored_quantities(scenario)
        )
        rows = self.scores.reshape(len(scores.SCORES), -1).T.tolist()
        for key, values in zip(keys, rows, strict=True):
            named = dict(zip(scores.SCORES, values, strict=True))
            yield scores.summary_row(scenario, key, named, self.notes.get(key))
