"""The speed and memory of `study`. Usage: python -m benchmarks.study [factorial] [value]"""

import subprocess
import sys
import tempfile
import time

import salmonsim
from benchmarks.measure import peak_gigabytes, run_parts, seconds, show
from benchmarks.pages import record, table
from salmonsim.report.words import BLANK, dollars, fish, percent
from salmonsim.runs.workers import Workers
from salmonsim.studies.batches import Focus
from salmonsim.studies.file import read_study
from salmonsim.studies.report.yardsticks import YardstickView
from salmonsim.studies.results import StudyResults, run_study
from salmonsim.studies.scoring import score_designs

STUDY = "central-valley-design"
GUIDE = "guides/value-a-marking-programme.md"
LOADED = read_study(STUDY)


def whole_study(workers: int) -> None:
    results = run_study(read_study(STUDY), Workers(workers))
    _ = results.summary, results.effects, results.costs


def simulation(workers: int) -> None:
    run_study(LOADED, Workers(workers))


def factorial() -> None:
    cell = LOADED.cells[57].scenario
    # Both sides run for about as long, so that a quiet second cannot favour the short one.
    alone = seconds(lambda: [salmonsim.run(cell, workers=1).summary for _ in range(16)], 2) / 16
    show("CPU of 84 cells over one", seconds(lambda: whole_study(1), 2) / alone, "at most 20")
    whole_study(2)
    one, two = (seconds(lambda n=n: simulation(n), 2, time.perf_counter) for n in (1, 2))
    show("Two workers against one, the simulation on started workers", one / two, "at least 1.6")
    with tempfile.TemporaryDirectory() as folder:
        command = ["-m", "salmonsim", "study", STUDY, "--out", folder, "--overwrite"]

        def wall_time(workers: int) -> float:
            full = [sys.executable, *command, f"--workers={workers}"]
            return seconds(
                lambda: subprocess.run(full, check=True, capture_output=True), 2, time.perf_counter
            )

        one, two = wall_time(1), wall_time(2)
        show("Seconds on two workers, report included", two, "under 30")
        show("Two workers against one, the whole command", one / two, "at least 1.6")
        for replicates in (3_000, 30_000):
            peak = peak_gigabytes([*command, f"--replicates={replicates}"])
            show(f"Peak GB, {replicates:,} replicates", peak, "under 1")


def value() -> None:
    """Time `value-of-marking`, and write its results into its guide."""
    start = time.process_time()
    results = salmonsim.study("value-of-marking", workers=1)
    results.files(), results.report()
    show("CPU seconds of value-of-marking, report included", time.process_time() - start)
    record_value(results)
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = ["study", "value-of-marking", "--out", folder, "--overwrite", "--workers=2"]
        peak = peak_gigabytes(["-m", "salmonsim", *command])
    show("Minutes of value-of-marking on two workers", (time.perf_counter() - start) / 60, "a few")
    show("Peak GB, value-of-marking", peak, "under 1")


def record_value(results: StudyResults) -> None:
    view, study = YardstickView(results), results.study
    changes = view.table(view.yardsticks[0])
    columns = ("Marking rate / CV of counts", *changes.columns[1:])
    record(GUIDE, "value-changes", table(columns, changes.rows))
    # No marking again, with the margin that the guide explains.
    bare = read_study("value-of-marking", {"planned_spawners": 140_000}).designs[len(study.cells)]
    margin = score_designs([bare.design], Focus(study.stocks, "production"), Workers(1))
    names = [*study.all_names, "No marking, planning for 140,000"]
    costs, rows = [*view.costs, view.costs[len(study.cells)]], []
    for name, cost, one in zip(names, costs, [*results.all_scored, *margin], strict=True):
        means = [(percent if m[1] else fish)(one.fish.measures()[m].mean()) for m in view.measures]
        bias = [
            percent(row["rmee"], signed=True) if one.design.estimators else BLANK
            for row in one.summary_rows()
            if (row["stock"], row["quantity"]) == (study.stocks[0], "production")
        ]
        rows.append((name, dollars(cost), *means, *bias))
    record(GUIDE, "value-means", table((*columns, "Bias"), rows))


if __name__ == "__main__":
    run_parts(factorial, value)
