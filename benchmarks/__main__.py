"""Runs every benchmark of speed, and writes the manual's table. Usage: python -m benchmarks"""

import os
import platform
import re
import subprocess
import sys

from benchmarks.pages import record, table

PARTS = (
    "engine",
    "basins",
    "releases",
    "study",
    "joint speed",
    "expand",
    "cohorts speed",
    "intervals speed",
    "doubling speed",
    "app",
)
_FIGURE = re.compile(r"^(.+): ([\d,.]+)(?: \(target: (.+)\))?$", re.MULTILINE)

rows = []
for part in PARTS:
    module, *arguments = part.split()
    command = [sys.executable, "-m", f"benchmarks.{module}", *arguments]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    print(printed, end="", flush=True)
    rows += [(f"`{module}`", *figure) for figure in _FIGURE.findall(printed)]
machine = f"{platform.system()} on {platform.machine()}, with {os.cpu_count()} cores"
lead = f"Measured under {machine} and Python {platform.python_version()}.\n\n"
record("background/speed.md", "speed", lead + table(("Benchmark", "What", "Value", "Target"), rows))
