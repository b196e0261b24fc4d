"""What every assessment gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from salmonsim.files.output import Content, Findings
from salmonsim.report.page import Table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Assessment(Findings):
    """Each table is an attribute with the name of its file, and the main one is also `table`."""

    tables: Mapping[str, "pd.DataFrame"] = field(repr=False)
    #: The decision, in sentences.
    answer: Sequence[str]
    warnings: Sequence[str]
    #: The tables that the command prints under the answer.
    shown: Sequence[Table | None] = field(repr=False)
    page: Callable[[], str] = field(repr=False)

    @property
    def table(self) -> "pd.DataFrame":
        return next(iter(self.tables.values()))

    def __getattr__(self, name: str) -> "pd.DataFrame":
        if name not in vars(self).get("tables", ()):
            raise AttributeError(f"this assessment has no table named {name!r}")
        return self.tables[name]

    def files(self) -> Mapping[str, Content]:
        return {f"{name}.csv": table for name, table in self.tables.items()}

    def report(self) -> str:
        return self.page()
