"""Writes whole outputs into the tutorial. Usage: python -m benchmarks.transcripts"""

import subprocess
import sys
import tempfile

from benchmarks.pages import record

COMMANDS = {
    "first-run": "run wild-basin --out first",
    "first-evaluate": "evaluate wild-basin wild-basin-upstream --out moved",
    "first-estimates": "run three-rivers --out programme",
}
#: Where the part that is shown begins, if not at the top.
FROM = {"first-estimates": "Production a year, estimated by"}

if __name__ == "__main__":
    for name, command in COMMANDS.items():
        with tempfile.TemporaryDirectory() as folder:
            words = [sys.executable, "-m", "salmonsim", *command.split()]
            printed = subprocess.check_output(words, cwd=folder, encoding="utf-8")
        record("tutorial.md", name, f"```text\n{printed[printed.index(FROM.get(name, '')) :]}```")
