"""Parallel test runs stop if two processes collect tests under different names."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest


def collected(folder, hash_seed):
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", "-m", "", folder]
    done = subprocess.run(
        command,
        cwd=folder.parent,
        env={**os.environ, "PYTHONHASHSEED": hash_seed},
        capture_output=True,
        check=True,
    )
    return [line for line in done.stdout.splitlines() if b"::" in line]


def collected_twice(folder):
    first = collected(folder, "1")
    # The time stamps of zip files count in steps of two seconds.
    time.sleep(2)
    return first, collected(folder, "2")


@pytest.mark.slow
def test_no_test_name_depends_on_time_or_chance():
    first, second = collected_twice(Path(__file__).parent)
    assert first
    assert first == second


@pytest.mark.slow
def test_a_name_that_holds_a_time_stamp_would_be_found(tmp_path):
    (tmp_path / "test_stamped.py").write_text(
        "import gzip, pytest\n"
        "@pytest.mark.parametrize('content', [gzip.compress(b'')])\n"
        "def test_it(content): ...\n"
    )
    first, second = collected_twice(tmp_path)
    assert len(first) == len(second) == 1
    assert first != second
