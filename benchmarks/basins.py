"""The speed of realistic layouts, against the first release and against one another.

Usage: python -m benchmarks.basins [release] [management] [fisheries] [memory]
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from typing import Any

import salmonsim
from benchmarks.engine import run_time
from benchmarks.measure import ROOT, checked_out, peak_gigabytes, run_parts, seconds, show

RELEASE = "3eeb3df"
BASINS = ("klamath", "central-valley-runs", "lower-columbia")
LONG = {"replicates": 1000, "years": 30}

_TIMED = """
import json, sys, time, salmonsim
scenario, times = salmonsim.load(json.loads(sys.argv[1])), []
for _ in range(3):
    start = time.process_time()
    salmonsim.run(scenario, workers=1)
    times.append(time.process_time() - start)
print(min(times))
"""


def release() -> None:
    weekly = {name: {"run": "Aug 15 - Nov 15"} for name in ("hatchery", "natural")}
    cases = {
        "a run of 14 weeks": ({"replicates": 1000, "years": 5, "life_histories": weekly}, 3),
        "100 replicates of 30 years": ({"replicates": 100, "years": 30}, 1.5),
    }
    with checked_out(RELEASE) as folder:

        def python(tree: object, *arguments: str) -> str:
            where = {"cwd": tree, "env": {**os.environ, "PYTHONPATH": str(tree)}}
            command = [sys.executable, *arguments]
            return subprocess.run(
                command, **where, capture_output=True, text=True, check=True
            ).stdout

        for what, (changes, target) in cases.items():
            data = json.dumps({"extend": "central-valley", **changes})
            old, new = (float(python(tree, "-c", _TIMED, data)) for tree in (folder, ROOT))
            show(
                f"Central Valley, {what}, times as fast as {RELEASE}",
                old / new,
                f"at least {target}",
            )
        command = ("-m", "salmonsim", "run", "central-valley", "--overwrite", "--out")
        old, new = (
            seconds(
                lambda t=tree, o=out: python(t, *command, f"{folder}/{o}"), 4, time.perf_counter
            )
            for tree, out in ((folder, "old"), (ROOT, "new"))
        )
        show(f"The whole command run central-valley, over {RELEASE}", new / old, "at most 1")


def _without(name: str, **changes: Any) -> salmonsim.Scenario:
    return salmonsim.load({"extend": name, **changes})


def management() -> None:
    valley = run_time(salmonsim.load("central-valley"), 1, **LONG)
    for name in BASINS:
        planned = run_time(salmonsim.load(name), 1, **LONG)
        fixed = run_time(_without(name, harvest_plans=None), 1, **LONG)
        show(f"{name} over central-valley", planned / valley, "at most 4")
        show(f"{name} under its plan, over fixed rates", planned / fixed, "at most 3")
    managed = salmonsim.load("central-valley-managed")
    plain = {name: {"forecast": {"type": "plain"}} for name in managed.harvest_plans}
    ratio = run_time(managed, 1, **LONG) / run_time(
        _without("central-valley-managed", harvest_plans=plain), 1, **LONG
    )
    show("A plan steered by estimates, over a plain forecast", ratio, "at most 1.5")
    hatcheries = {name: {"broodstock": {"target_pnob": "50%"}} for name in managed.hatcheries}
    bred = run_time(_without("central-valley", hatcheries=hatcheries, fitness=True), 1, **LONG)
    show("Broodstock and fitness, over neither", bred / valley, "at most 1.25")


def _many_seasons(count: int) -> salmonsim.Scenario:
    """Give the three rivers many small ocean fisheries, whose seasons all differ."""
    from salmonsim.core.dates import format_date

    seasons = (f"{format_date(2 * n)} - {format_date(2 * n + 150)}" for n in range(count))
    own = {"at": "Ocean", "rate": "0.1%", "sampling": {"rate": "20%"}}
    fisheries = {f"F{n}": {**own, "season": season} for n, season in enumerate(seasons)}
    return _without("three-rivers", fisheries={"Ocean fishery": None, **fisheries})


def fisheries() -> None:
    times = [run_time(_many_seasons(count), 2) for count in (50, 100, 200)]
    show("100 overlapping seasons over 50", times[1] / times[0], "at most 2.5")
    show("200 overlapping seasons over 100", times[2] / times[1], "at most 2.5")


def memory() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in BASINS:
            command = ["-m", "salmonsim", "run", name, "--replicates=1000", "--years=30"]
            peak = peak_gigabytes([*command, "--out", folder, "--overwrite"])
            show(f"Peak GB, {name}, 1,000 replicates of 30 years", peak, "under 1")


if __name__ == "__main__":
    run_parts(release, management, fisheries, memory)
