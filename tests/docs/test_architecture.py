"""The architecture page shows the engine's real code, and names only files that exist."""

import re

from benchmarks.excerpts import EXCERPT, PAGE, refreshed
from benchmarks.measure import ROOT

TEXT = PAGE.read_text(encoding="utf-8")


def test_every_excerpt_is_the_code_as_it_stands():
    assert len(EXCERPT.findall(TEXT)) == TEXT.count("<!-- source:") > 0
    assert refreshed(TEXT) == TEXT, "run python -m benchmarks.excerpts, and reread the page"


def test_an_excerpt_that_has_drifted_would_be_found():
    drifted = TEXT.replace("yield from self.live_year()", "yield from self.live_month()")
    assert refreshed(drifted) != drifted


def test_every_file_that_it_names_exists():
    files = set(re.findall(r"`(\w+/[\w/]+\.py)`", TEXT))
    assert files
    assert {file for file in files if not (ROOT / "salmonsim" / file).is_file()} == set()
