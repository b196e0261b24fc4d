"""salmonsim driver-stock"""

from collections.abc import Mapping, Sequence
from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal
from salmonsim.core.errors import quote, unknown

_FILES = ("terminal_run.csv", "report.html")


def _exclusion(text: str, ages: Mapping[str, Sequence[int]]) -> tuple[str, int]:
    stock, _, age = (part.strip() for part in text.rpartition(":"))
    if not (stock and age.isdecimal()):
        raise ValueError(f"expected STOCK:AGE, such as WCVI:3, not {quote(text)}")
    if stock not in ages:
        raise ValueError(unknown("driver stock", stock, ages))
    if int(age) not in ages[stock]:
        raise ValueError(f"{stock} has no age {age}")
    return stock, int(age)


def command(
    folder: options.DataFolder,
    out: options.Out = None,
    exclude: Annotated[
        list[str] | None,
        Option(metavar="STOCK:AGE", help="Leave an age out of a stock's sum. Repeatable."),
    ] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Estimate terminal runs from a distant fishery's genetics and tags."""
    from salmonsim.assessment.driver_stock import report as driver_report
    from salmonsim.assessment.driver_stock.folder import read_driver_stocks
    from salmonsim.assessment.driver_stock.terminal_run import TerminalRun, terminal_run_table
    from salmonsim.files import output
    from salmonsim.files.bundled import find

    source = find(folder, folder=True)
    stocks, warnings = read_driver_stocks(source)
    ages = {stock.name: stock.ages for stock in stocks}
    left_out = [
        options.parsed("--exclude", text, lambda own: _exclusion(own, ages), ("", 0))
        for text in exclude or ()
    ]
    target = output.choose_folder(out, source.stem, _FILES, overwrite)
    runs = [TerminalRun(own, [a for name, a in left_out if name == own.name]) for own in stocks]
    table = terminal_run_table(runs)
    warnings += [warning for run in runs for warning in run.warnings()]
    report = driver_report.driver_report(runs, table, source.resolve().stem, warnings)
    output.write_files(target, dict(zip(_FILES, (table, report), strict=True)))
    terminal.warn(warnings)
    terminal.say("\n".join(driver_report.answer(table)))
    terminal.show(driver_report.totals_table(table))
    terminal.show(driver_report.diagnostic_table(runs))
    terminal.wrote(target)
