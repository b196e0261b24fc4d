"""`driver-stock`, as programs and the command call it."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from salmonsim.assessment.driver_stock import report
from salmonsim.assessment.driver_stock.folder import read_driver_stocks
from salmonsim.assessment.driver_stock.terminal_run import TerminalRun, terminal_run_table
from salmonsim.assessment.findings import Assessment
from salmonsim.assessment.options import listed
from salmonsim.core.errors import quote, unknown
from salmonsim.core.options import parsed
from salmonsim.files.bundled import find


def _exclusion(ages: Mapping[str, Sequence[int]], text: object) -> tuple[str, int]:
    stock, _, age = (part.strip() for part in str(text).rpartition(":"))
    if not (stock and age.isdecimal()):
        raise ValueError(f"expected STOCK:AGE, such as WCVI:3, not {quote(text)}")
    if stock not in ages:
        raise ValueError(unknown("driver stock", stock, ages))
    if int(age) not in ages[stock]:
        raise ValueError(f"{stock} has no age {age}")
    return stock, int(age)


def driver_stock(folder: str | Path, *, exclude: str | Sequence[str] | None = None) -> Assessment:
    """Estimate terminal runs from a distant fishery. The table is `terminal_run`.

    `exclude` names ages to leave out of a stock's sum, each as in "WCVI:3".
    """
    source = find(folder, folder=True)
    stocks, warnings = read_driver_stocks(source)
    parse = partial(_exclusion, {stock.name: stock.ages for stock in stocks})
    left_out = [parsed("--exclude", text, parse, ("", 0)) for text in listed(exclude)]
    runs = [TerminalRun(own, [a for name, a in left_out if name == own.name]) for own in stocks]
    table = terminal_run_table(runs)
    warnings += [warning for run in runs for warning in run.warnings()]
    return Assessment(
        {"terminal_run": table},
        report.answer(runs, table),
        warnings,
        [report.totals_table(table), report.diagnostic_table(runs)],
        partial(report.driver_report, runs, table, source.resolve().stem, warnings),
    )
