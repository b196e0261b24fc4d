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
from salmonsim.runs.blocks import NO_ESTIMATOR, Design, run_block
from salmonsim.runs.outcome import Outcome
from salmonsim.runs.remarks import Remarks, of_design
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import surveys
from salmonsim.studies import fish
from salmonsim.studies.fish import Fish

#: Named arrays, which can be sent between processes and saved without pickling.
Packet: TypeAlias = dict[str, Array]

#: What the fish know nothing of.
_UNFELT: Any = {
    **dict.fromkeys(("name", "description", "parameters", "aging", "estimators", "risk"), True),
    "marking": {"parentage_tag_rate", "juveniles_per_parent"},
    "river": {"__all__": {"spawning_survey": True, "weir": {"sampling"}}},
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
        # Where estimates steer the harvest, even the surveys change the fish.
        populations.setdefault(position if scenario.steered else key, []).append(position)
    found = []
    for members in populations.values():
        first = designs[members[0]]
        each = first.scenario.years * len(_stocks(first.scenario)) * max(len(first.estimators), 1)
        most = min(max(_MOST_STOCK_YEARS // each, 1), _MOST_DESIGNS)
        found += [part.tolist() for part in np.array_split(members, -(-len(members) // most))]
    return found


def run_piece(designs: Sequence[Design], streams: Streams, focus: Focus) -> Packet:
    """Run one block of one batch. The arrays of its third design are named '2.sums' and so on."""
    packet: Packet = {}
    outcomes = run_block(designs, streams)
    population = fish.boil_down(designs[0].scenario, outcomes[0])
    audits: dict[str, Remarks] = {}
    for number, design in enumerate(designs):
        outcome, said = outcomes.pop(0), Remarks([], [])
        if streams.block == 0:
            if (key := _audited(design)) not in audits:
                audits[key] = of_design(design, outcome)
            failed = [
                f"{e}: the fit check often failed: {w}" for e, w, _ in outcome.failed_checks()
            ]
            said = Remarks(audits[key].warnings + failed, audits[key].notes)
        # The fish are the same for all, so they are kept with the first design alone.
        arrays = _boil_down(design, outcome, focus, said) | ({} if number else population)
        packet |= {f"{number}.{name}": array for name, array in arrays.items()}
    return packet


def _boil_down(design: Design, outcome: Outcome, focus: Focus, said: Remarks) -> Packet:
    scenario = design.scenario
    scored = len(scores.scored_quantities(scenario))
    # The axes are year, estimator, stock, quantity and replicate.
    estimate, negative = (
        outcome[name].swapaxes(0, 1)[:, :, :, :scored] for name in ("estimate", "negative")
    )
    true = outcome["truth"][:, None, :, :scored]
    truth = np.broadcast_to(true, estimate.shape)
    rows, column = list(map(_stocks(scenario).index, focus.stocks)), COLUMN[focus.quantity]
    kept = (array[:, :, :, column][:, :, rows] for array in (truth, estimate))
    words = {
        "notes": [[*key, note] for key, note in outcome.notes.items()],
        "events": [[*key, int(times)] for key, times in outcome.events.items()],
        "remarks": said,
    }
    return {
        "sums": scores.tally(truth, estimate, negative, scenario.risk)
        if design.estimators
        else scores.truth_tally(true),
        "mae": scores.replicate_mae(truth, estimate),
        "replicates": scores.replicate_scores(next(kept), next(kept), scenario.risk),
        "effort": outcome["effort"].mean(axis=0),
        "words": _packed([words]),
    }


def _audited(design: Design) -> str:
    """Sum up whatever can make the warnings differ between designs that share a population."""
    plans = []
    for own in surveys(design.scenario):
        sampler, aging = own.sampler, own.sampler.aging or own.aging
        reading = aging.matrix, aging.otoliths, aging.otolith_miss_rate, aging.genotyping_rate > 0
        plans.append((type(sampler), sampler.rate == 0, sampler.tag_detection, reading))
    return repr((plans, design.scenario.marking, design.estimators))


def _packed(words: list[Any]) -> Array:
    return np.frombuffer(json.dumps(words).encode(), dtype=np.uint8)


def merge(blocks: Sequence[Packet], number: int) -> Packet:
    """Join the blocks of one design of a batch."""

    def each(name: str) -> list[Array]:
        return [block[f"{number}.{name}"] for block in blocks]

    mae, sums = np.concatenate(each("mae"), axis=-1), np.sum(each("sums"), axis=0)
    arrays = {
        "scores": scores.scores_from(sums, mae) if len(mae) else scores.truth_scores(sums),
        "replicates": np.concatenate(each("replicates"), axis=-1, dtype=np.float32),
        "effort": np.sum(each("effort"), axis=0) / mae.shape[-1],
        "words": _packed([part for block in each("words") for part in json.loads(block.tobytes())]),
    }
    if number == 0:
        arrays |= fish.merge([_first(block) for block in blocks])
    return {f"{number}.{name}": array for name, array in arrays.items()}


def _first(packet: Packet) -> Packet:
    return {name.removeprefix("0."): array for name, array in packet.items()}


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
    remarks: Remarks
    fish: Fish

    @classmethod
    def unpack(cls, design: Design, packet: Packet, number: int) -> "Scored":
        notes: dict[tuple[str, ...], str] = {}
        events, said = Counter[tuple[str, str]](), Remarks([], [])
        for block in json.loads(packet[f"{number}.words"].tobytes()):
            notes = {tuple(key): note for *key, note in block["notes"]} | notes
            events += Counter({(name, what): times for name, what, times in block["events"]})
            said = Remarks(*(old + new for old, new in zip(said, block["remarks"], strict=True)))
        found, each, effort = (packet[f"{number}.{n}"] for n in ("scores", "replicates", "effort"))
        population = Fish.unpack(design.scenario, _first(packet))
        return cls(design, found, each, effort, notes, events, said, population)

    def summary_rows(self) -> Iterator[dict[str, Any]]:
        scenario = self.design.scenario
        keys = itertools.product(
            self.design.estimators or [NO_ESTIMATOR],
            _stocks(scenario),
            scores.scored_quantities(scenario),
        )
        rows = self.scores.reshape(len(scores.SCORES), -1).T.tolist()
        for key, values in zip(keys, rows, strict=True):
            named = dict(zip(scores.SCORES, values, strict=True))
            yield scores.summary_row(scenario, key, named, self.notes.get(key))
