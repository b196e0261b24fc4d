"""Scoring many designs: each piece is saved as it finishes, and none is run twice."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass

from salmonsim.core.draws import Streams
from salmonsim.runs.blocks import Design, blocks_of
from salmonsim.runs.execution import Progress
from salmonsim.runs.workers import Workers
from salmonsim.studies.batches import Focus, Packet, Scored, batches, merge, run_piece
from salmonsim.studies.checkpoint import Checkpoint, InMemory


@dataclass(frozen=True)
class Piece:
    """One block of replicates of one batch."""

    batch: int
    designs: Sequence[Design]
    streams: Streams
    focus: Focus

    def __call__(self) -> tuple[int, int, Packet]:
        return self.batch, self.streams.block, run_piece(self.designs, self.streams, self.focus)


def score_designs(
    designs: Sequence[Design],
    focus: Focus,
    workers: Workers,
    checkpoint: Checkpoint | None = None,
    progress: Progress = lambda _: None,
) -> list[Scored]:
    """Run whatever the checkpoint lacks, and give each design's scores."""
    store = checkpoint or InMemory()
    groups = batches(designs)
    runs = [
        _Batch(number, [designs[position] for position in group], store)
        for number, group in enumerate(groups)
    ]
    pieces = [piece for run in runs for piece in run.unfinished(focus)]
    total = sum(len(run.blocks) for run in runs)
    with closing(workers.as_finished(pieces)) as finished:
        for done, (_, (batch, block, packet)) in enumerate(finished, total - len(pieces) + 1):
            store.save(runs[batch].piece_name(block), packet)
            runs[batch].tick_off(block)
            progress(done / total)
    found: dict[int, Scored] = {}
    for group, run in zip(groups, runs, strict=True):
        packet = store.load(run.name)
        found |= {at: Scored.unpack(designs[at], packet, n) for n, at in enumerate(group)}
    return [found[position] for position in range(len(designs))]


class _Batch:
    """Follows one batch's blocks, and joins them once all are in."""

    def __init__(self, number: int, designs: list[Design], store: Checkpoint | InMemory) -> None:
        self.number, self.designs, self.store = number, designs, store
        self.name = f"batch-{number}"
        self.blocks = blocks_of(designs[0].scenario)
        self.missing = set(range(len(self.blocks)))

    def piece_name(self, block: int) -> str:
        return f"{self.name}-block-{block}"

    def unfinished(self, focus: Focus) -> list[Piece]:
        if self.store.holds(self.name):
            return []
        for block in sorted(self.missing):
            if self.store.holds(self.piece_name(block)):
                self.tick_off(block)
        return [
            Piece(self.number, self.designs, self.blocks[block], focus)
            for block in sorted(self.missing)
        ]

    def tick_off(self, block: int) -> None:
        self.missing.discard(block)
        if self.missing:
            return
        # Joining in the order of the blocks makes the sums the same however they were run.
        store, names = self.store, [self.piece_name(b.block) for b in self.blocks]
        joined: Packet = {}
        for number in range(len(self.designs)):
            joined |= merge([store.load(name, f"{number}.") for name in names], number)
        store.save(self.name, joined)
        for name in names:
            store.drop(name)
