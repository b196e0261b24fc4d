"""Draws the README's picture from a real run. Usage: python -m benchmarks.picture"""

import salmonsim
from benchmarks.pages import DOCS
from salmonsim.runs.evaluate.report import years_chart

if __name__ == "__main__":
    chart = years_chart(salmonsim.evaluate("wild-basin", "wild-basin-upstream"))
    (DOCS / "images/layouts.svg").write_text(chart.svg, encoding="utf-8", newline="\n")
