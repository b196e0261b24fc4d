"""Every bundled scenario beside the last release: its seeded results, and its speed.

Usage: python -m benchmarks.releases [SCENARIO ...]
"""

import json
import os
import statistics
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil

from benchmarks.measure import ROOT, checked_out, show

RELEASE = "3ba1c1e"
#: Each scenario is timed for at least so many pairs of runs, and so many seconds.
_PAIRS, _SECONDS = 3, 6
Runner = subprocess.Popen[str]

#: Runs each scenario that it is sent, and answers with the time and a digest of every result.
_RUNNER = """
import hashlib, json, sys, time, salmonsim
for name in sys.stdin:
    scenario = salmonsim.load(name.strip())
    start = time.process_time()
    results = salmonsim.run(scenario, workers=1)
    seconds, digest = time.process_time() - start, hashlib.sha256()
    for table in ("by_stock", "by_fishery", "objectives", "reference_points", "summary"):
        digest.update(getattr(results, table).to_csv().encode())
    for variable in sorted(results.dataset.data_vars):
        digest.update(results.dataset[variable].values.tobytes())
    print(json.dumps([seconds, digest.hexdigest()]), flush=True)
"""


def _start(tree: Path) -> Runner:
    return subprocess.Popen(
        [sys.executable, "-c", _RUNNER],
        cwd=tree,
        env={**os.environ, "PYTHONPATH": str(tree)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _scenarios(tree: Path) -> list[str]:
    files = sorted((tree / "scenarios").glob("*.yaml"))
    return [file.stem for file in files if "\nfactors:" not in file.read_text(encoding="utf-8")]


def _side_by_side(old: Runner, new: Runner, scenario: str) -> tuple[float, bool]:
    """Give the median ratio of CPU times in pairs of runs, and whether all results were alike."""
    ratios, digests, spent = [], set(), 0.0
    while len(ratios) < _PAIRS or spent < _SECONDS:
        for runner in (old, new):
            print(scenario, file=runner.stdin, flush=True)
        old_seconds, old_digest = json.loads(old.stdout.readline())
        new_seconds, new_digest = json.loads(new.stdout.readline())
        ratios.append(new_seconds / old_seconds)
        digests |= {old_digest, new_digest}
        spent += old_seconds + new_seconds
    return statistics.median(ratios), len(digests) == 1


def compare(names: list[str]) -> None:
    ratios, changed = {}, []
    # A core's speed drifts from second to second. So both runners share one, at the same time.
    if hasattr(process := psutil.Process(), "cpu_affinity"):
        process.cpu_affinity(process.cpu_affinity()[:1])
    with ExitStack() as stack:
        released = stack.enter_context(checked_out(RELEASE))
        old, new = (stack.enter_context(_start(tree)) for tree in (released, ROOT))
        for name in names or _scenarios(released):
            ratios[name], same = _side_by_side(old, new, name)
            if not same:
                changed.append(name)
            verdict = "the same results" if same else "OTHER RESULTS"
            print(f"{name} takes {ratios[name]:.2f} times as long, with {verdict}", flush=True)
    show(
        f"Of {len(ratios)} bundled scenarios, those whose results differ from {RELEASE}",
        len(changed),
    )
    show(f"The worst of their times, over {RELEASE}", max(ratios.values()), "at most 1.1")


if __name__ == "__main__":
    compare(sys.argv[1:])
