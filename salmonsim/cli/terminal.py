"""What commands print. Results go to standard output; progress and warnings to standard error."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.markup import escape
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    from salmonsim.report.page import Table as ReportTable

_MOST_PROBLEMS = 100


def _console(stderr: bool = False) -> Console:
    # With markup off, a name such as [red] stays text.
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    return console


def say(text: str = "") -> None:
    _console().print(text, soft_wrap=True)


def _flag(label: str, style: str, messages: Iterable[object]) -> None:
    console = _console(stderr=True)
    for message in messages:
        console.print(Text.assemble((f"{label}: ", style), str(message)), soft_wrap=True)


def warn(messages: Iterable[object]) -> None:
    _flag("warning", "yellow", messages)


def complain(problems: Sequence[object]) -> None:
    more = len(problems) - _MOST_PROBLEMS
    rest = [f"and {more:,} more"] if more > 0 else []
    _flag("error", "bold red", [*problems[:_MOST_PROBLEMS], *rest])


def show_table(columns: Sequence[str], rows: Iterable[Sequence[str]], text: int = 1) -> None:
    """Print a table whose first `text` columns hold words and the others numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, column in enumerate(columns):
        table.add_column(column, justify="left" if position < text else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    _console().print(table)


def show(table: "ReportTable | None") -> None:
    """Print one of a report's tables, after a blank line."""
    if table and table.rows:
        say(f"\n{table.title}" if table.title else "")
        show_table(table.columns, table.rows, table.text)


def wrote(folder: Path) -> None:
    report = folder / "report.html"
    hint = f" Open {report} in a browser." if report.exists() else ""
    say(f"\nThe results are in {folder}.{hint}")


@contextmanager
def progress_stages() -> Iterator[Callable[[str], Callable[[float], None]]]:
    """Show a bar. Naming a stage restarts it, and gives the function that moves it from 0 to 1."""
    console = _console(stderr=True)
    columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    bar = Progress(*columns, console=console, transient=True)
    with bar if console.is_terminal else nullcontext():
        task = bar.add_task("", total=1)

        def stage(label: str) -> Callable[[float], None]:
            bar.reset(task, description=escape(label))
            return lambda share: bar.update(task, completed=share)

        yield stage


@contextmanager
def waiting(label: str) -> Iterator[None]:
    """Show that work goes on, where its progress cannot be measured."""
    with _console(stderr=True).status(Text(label), spinner="line"):
        yield


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    with progress_stages() as stage:
        yield stage(label)
