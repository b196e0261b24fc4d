"""Timing and memory for the benchmarks, which report ratios taken within one run."""

import io
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]


@contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    """Give a temporary folder that holds the project as it was at a commit."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


def seconds(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> float:
    """Give the shortest of some runs, by default in CPU time."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def peak_gigabytes(arguments: Sequence[str]) -> float:
    """Run Python with some arguments, and give the most memory that any one process held."""
    parent, peak = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL), 0
    while parent.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [parent, *parent.children(recursive=True)]
            peak = max(peak, *(process.memory_info().rss for process in family))
        time.sleep(0.02)
    if parent.returncode:
        raise RuntimeError(f"{arguments} ended with status {parent.returncode}")
    return peak / 1e9


def show(what: str, value: float, target: str = "") -> None:
    print(f"{what}: {value:,.2f}" + (f" (target: {target})" if target else ""), flush=True)


def run_parts(*parts: Callable[[], None]) -> None:
    """Run the parts that the command line names, or else all of them."""
    for part in parts:
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
