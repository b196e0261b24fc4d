"""The speed and memory of `run`. Usage: python -m benchmarks.engine [speed] [scaling] [memory]"""

import tempfile
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

import salmonsim
from benchmarks.basin import basin
from benchmarks.measure import peak_gigabytes, run_parts, seconds, show
from salmonsim.core.draws import Draws, Streams
from salmonsim.files.yaml_text import write_yaml
from salmonsim.runs.blocks import Design, blocks_of, run_block


class Recorder:
    """Notes every call to numpy's generator, so that the same draws can be timed bare."""

    calls: ClassVar[list[tuple[str, tuple[Any, ...]]]] = []

    def __getattr__(self, method: str) -> Any:
        def call(*arguments: Any) -> Any:
            self.calls.append((method, arguments))
            return getattr(np.random.default_rng(len(self.calls)), method)(*arguments)

        return call


class Recorded(Draws):
    generator = Recorder()


def replay() -> None:
    generator = np.random.default_rng(1)
    for method, arguments in Recorder.calls:
        getattr(generator, method)(*arguments)


def run_time(scenario: salmonsim.Scenario, repeats: int = 3, **options: Any) -> float:
    return seconds(lambda: salmonsim.run(scenario, workers=1, **options), repeats)


def speed() -> None:
    scenario = salmonsim.load("central-valley")
    design = Design.of(scenario)
    for streams in blocks_of(scenario, Recorded):
        run_block([design], streams)
    engine, bare = run_time(scenario, 5), seconds(replay, 5)
    singly = seconds(lambda: [run_block([design], Streams(1, b, 1)) for b in range(10)]) / 10
    show("CPU seconds for 3,000 replicates", engine)
    show("Engine over the same draws in bare numpy", engine / bare, "at most 2.5")
    show("Gain over one replicate at a time", singly * 3000 / engine, "at least 100")


def scaling() -> None:
    scenario = salmonsim.load("central-valley")
    tenfold = run_time(scenario, 1, replicates=30_000) / run_time(scenario)
    show("10 times the replicates", tenfold, "about 10")
    short, long = (run_time(scenario, 1, replicates=1000, years=years) for years in (10, 100))
    show("100 years over 10", long / short, "about 10")
    small, large = (salmonsim.load(basin(rivers)) for rivers in (1, 10))
    show("140 watersheds over 14", run_time(large, 1) / run_time(small), "about 10")


def memory() -> None:
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder, "basin.yaml")
        large.write_text(write_yaml({"format": 1, **basin(10)}), encoding="utf-8")
        cases = {
            "30,000 replicates": ("central-valley", "--replicates=30000"),
            "1,000 replicates of 100 years": ("central-valley", "--replicates=1000", "--years=100"),
            "140 watersheds, 50 hatcheries and 100 fisheries": (str(large),),
        }
        for (what, arguments), limit in zip(cases.items(), (1, 1, 2), strict=True):
            command = ["-m", "salmonsim", "run", *arguments, "--out", folder, "--overwrite"]
            show(f"Peak GB, {what}", peak_gigabytes(command), f"under {limit}")


if __name__ == "__main__":
    run_parts(speed, scaling, memory)
