"""Draws the README's picture from a real run. Usage: python -m benchmarks.picture"""

import salmonsim
from benchmarks.pages import DOCS
from salmonsim.runs.report.charts import error_chart

if __name__ == "__main__":
    chart = error_chart(salmonsim.run("central-valley"), "moments")
    (DOCS / "images/errors.svg").write_text(chart.svg, encoding="utf-8", newline="\n")
