"""Running the blocks of one design, here or on worker processes."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from salmonsim.core import limits
from salmonsim.core.draws import Streams
from salmonsim.core.errors import InputError, Problem
from salmonsim.estimators.estimates import TOTALS
from salmonsim.runs.blocks import BLOCK, Design, blocks_of, run_block
from salmonsim.runs.outcome import Outcome
from salmonsim.runs.workers import Workers

#: Told the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]

#: Stock-years of one block each, below which starting workers takes longer than they save.
_WORTH_WORKERS = 400


def check_size(design: Design) -> None:
    """Refuse a run whose results would not fit in a laptop's memory."""
    scenario = design.scenario
    stocks = len(scenario.hatcheries) + len(scenario.natural_stocks) + len(TOTALS)
    each = stocks * (max(len(design.estimators), 1) + 1) + len(scenario.fisheries)
    cells = scenario.replicates * scenario.years * each
    if cells > limits.RESULT_CELLS:
        size = f"{scenario.replicates:,} replicates x {scenario.years:,} years x {stocks} stocks"
        why = f"{size}, with their estimates and fisheries, make {cells:,} values"
        why += f", past the limit of {limits.RESULT_CELLS:,}"
        raise InputError(scenario.source.locate([Problem(why, ("replicates",))]))


def run_design(design: Design, workers: Workers, progress: Progress) -> Outcome:
    check_size(design)
    scenario = design.scenario
    blocks = blocks_of(scenario)
    small = len(blocks) * scenario.years * len(scenario.components) < _WORTH_WORKERS
    if small and workers.count is None and workers.scheduler is None:
        workers = Workers(1)
    outcome = design.blank_outcome(scenario.replicates)
    finished = (
        _here(design, blocks, progress)
        if workers.stays_here(len(blocks))
        else _on_workers(design, blocks, workers, progress)
    )
    for streams, block in zip(blocks, finished, strict=True):
        outcome.add_block(block, streams.block * BLOCK)
    return outcome


def _here(design: Design, blocks: list[Streams], progress: Progress) -> Iterator[Outcome]:
    steps = len(blocks) * design.scenario.years
    done = iter(range(1, steps + 1))
    for streams in blocks:
        yield from run_block([design], streams, lambda: progress(next(done) / steps))


def _on_workers(
    design: Design, blocks: list[Streams], workers: Workers, progress: Progress
) -> Iterator[Outcome]:
    pieces = [partial(run_block, [design], streams) for streams in blocks]
    with closing(workers.run(pieces)) as finished:
        for done, outcomes in enumerate(finished, 1):
            progress(done / len(blocks))
            yield from outcomes
