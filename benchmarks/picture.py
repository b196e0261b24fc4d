"""Draws the README's pictures from real runs. Usage: python -m benchmarks.picture"""

import salmonsim
from benchmarks.pages import DOCS
from salmonsim.runs.evaluate.report import years_chart
from salmonsim.runs.report.charts import error_chart

if __name__ == "__main__":
    charts = {
        "layouts": years_chart(salmonsim.evaluate("wild-basin", "wild-basin-upstream")),
        "errors": error_chart(salmonsim.run("central-valley"), "moments"),
    }
    for name, chart in charts.items():
        (DOCS / f"images/{name}.svg").write_text(chart.svg, encoding="utf-8", newline="\n")
