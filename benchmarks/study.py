"""The speed and memory of `study`. Usage: python -m benchmarks.study"""

import subprocess
import sys
import tempfile
import time

import salmonsim
from benchmarks.measure import peak_gigabytes, seconds, show
from salmonsim.runs.workers import Workers
from salmonsim.studies.file import read_study
from salmonsim.studies.results import run_study

STUDY = "central-valley-design"
LOADED = read_study(STUDY)


def whole_study(workers: int) -> None:
    results = run_study(read_study(STUDY), Workers(workers))
    _ = results.summary, results.effects, results.costs


def simulation(workers: int) -> None:
    run_study(LOADED, Workers(workers))


def main() -> None:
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


if __name__ == "__main__":
    main()
