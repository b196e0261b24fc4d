"""Running the blocks of one design, here or on worker processes."""

from collections.abc import Callable, Iterator

from salmonsim.core import limits
from salmonsim.core.draws import Streams
from salmonsim.core.errors import InputError, Problem
from salmonsim.core.values import whole_number
from salmonsim.estimators.estimates import TOTALS
from salmonsim.runs.blocks import BLOCK, Design, blocks_of, run_block
from salmonsim.runs.outcome import Outcome

#: Told the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]

#: Stock-years of one block each, below which starting workers takes longer than they save.
_WORTH_WORKERS = 400


def check_size(design: Design) -> None:
    """Refuse a run whose results would not fit in a laptop's memory."""
    scenario = design.scenario
    stocks = len(scenario.hatcheries) + len(scenario.natural_stocks) + len(TOTALS)
    cells = scenario.replicates * scenario.years * stocks * (len(design.estimators) + 1)
    if cells > limits.RESULT_CELLS:
        size = f"{scenario.replicates:,} replicates x {scenario.years:,} years x {stocks} stocks"
        why = f"{size} x (estimators + 1) is {cells:,}, past the limit of {limits.RESULT_CELLS:,}"
        raise InputError(scenario.source.locate([Problem(why, ("replicates",))]))


def worker_count(workers: int | None, tasks: int) -> int:
    """Settle how many processes to use; None means one for each core."""
    if workers is None:
        from joblib import cpu_count

        return max(min(int(cpu_count()), tasks), 1)
    try:
        return max(min(whole_number(1, limits.WORKERS)(workers), tasks), 1)
    except ValueError as error:
        raise InputError(Problem(str(error), ("workers",))) from None


def run_design(design: Design, workers: int | None, progress: Progress) -> Outcome:
    check_size(design)
    scenario = design.scenario
    blocks = blocks_of(scenario)
    if workers is None and len(blocks) * scenario.years * len(scenario.lineages) < _WORTH_WORKERS:
        workers = 1
    workers = worker_count(workers, len(blocks))
    outcome = design.blank_outcome(scenario.replicates)
    finished = (
        _here(design, blocks, progress)
        if workers == 1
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
    design: Design, blocks: list[Streams], workers: int, progress: Progress
) -> Iterator[Outcome]:
    from joblib import Parallel, delayed

    tasks = (delayed(run_block)([design], streams) for streams in blocks)
    for done, outcomes in enumerate(Parallel(workers, return_as="generator")(tasks), 1):
        progress(done / len(blocks))
        yield from outcomes
