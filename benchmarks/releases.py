"""Every bundled scenario beside the last release: its seeded results, and its speed.

Usage: python -m benchmarks.releases [SCENARIO ...]
"""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from benchmarks.measure import ROOT, checked_out, show

RELEASE = "3ba1c1e"
#: Each scenario is timed for at least so many pairs of runs, and so many seconds.
_PAIRS, _SECONDS = 3, 10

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


def _start(tree: Path) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-c", _RUNNER],
        cwd=tree,
        env={**os.environ, "PYTHONPATH": str(tree)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _run(runner: subprocess.Popen[str], scenario: str) -> tuple[float, str]:
    print(scenario, file=runner.stdin, flush=True)
    seconds, digest = json.loads(runner.stdout.readline())
    return seconds, digest


def _scenarios(tree: Path) -> list[str]:
    files = sorted((tree / "scenarios").glob("*.yaml"))
    return [file.stem for file in files if "\nfactors:" not in file.read_text(encoding="utf-8")]


def compare(names: list[str]) -> None:
    ratios, changed = {}, []
    with ExitStack() as stack:
        released = stack.enter_context(checked_out(RELEASE))
        old, new = (stack.enter_context(_start(tree)) for tree in (released, ROOT))
        for name in names or _scenarios(released):
            # The two take turns, since the machine's speed drifts.
            old_runs, new_runs = [], []
            while len(old_runs) < _PAIRS or sum(seconds for seconds, _ in old_runs) < _SECONDS / 2:
                old_runs.append(_run(old, name))
                new_runs.append(_run(new, name))
            ratios[name] = min(new_runs)[0] / min(old_runs)[0]
            same = len({digest for _, digest in (*old_runs, *new_runs)}) == 1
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
