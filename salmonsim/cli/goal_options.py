"""What the assessment commands share: the options of a goal, and how an answer is printed."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from salmonsim.cli import terminal

if TYPE_CHECKING:
    from salmonsim.assessment.findings import Assessment


class Scale(StrEnum):
    LOGNORMAL = "lognormal"
    NORMAL = "normal"


Baseline = Annotated[
    str | None, Option(metavar="YEARS", help="The baseline years (default: 1967-1991).")
]
Factor = Annotated[
    str | None, Option(metavar="N", help="The goal, as a multiple of the baseline (default: 2).")
]
Confidence = Annotated[
    str | None, Option(metavar="SHARE", help="How sure a verdict must be (default: 95%).")
]
Control = Annotated[
    str | None, Option(metavar="STREAM", help="A stream that shares the ocean but not the change.")
]
Stream = Annotated[str | None, Option(metavar="NAME", help="The stream to assess.")]
ModelScale = Annotated[
    Scale, Option("--scale", case_sensitive=False, help="The scale of the state-space model.")
]
Order = Annotated[
    int, Option(min=1, max=2, metavar="1|2", help="The autoregressive order of that model.")
]
Pooled = Annotated[bool, Option("--pooled", help="Pool variances, in place of Welch's t.")]
Replicate = Annotated[
    str | None, Option(metavar="N", help="The replicate to take from a simulation (default: 1).")
]
Estimator = Annotated[
    str | None, Option("--estimator", metavar="NAME", help="The estimator whose series is used.")
]


def show(found: "Assessment", folder: Path) -> None:
    terminal.warn(found.warnings)
    terminal.say("\n".join(found.answer))
    for table in found.shown:
        terminal.show(table)
    terminal.wrote(folder)
