"""The one page layout of all reports. Every text is escaped on its way in."""

import importlib.metadata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeAlias

import jinja2


@dataclass(frozen=True)
class Chart:
    """A figure, under a title that states its finding."""

    title: str
    svg: str
    caption: str = ""


@dataclass(frozen=True)
class Table:
    """Formatted cells. The first `text` columns hold words, and the others numbers."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    caption: str = ""
    text: int = 1
    #: Whether it starts closed, behind its title.
    folded: bool = False
    #: Chances from 0 to 1, by row and column, that are drawn as bars behind their cells.
    bars: Mapping[tuple[int, int], float] = field(default_factory=dict)


#: Text is a paragraph. None, for a part that does not apply, is left out.
Block: TypeAlias = str | Chart | Table | None


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("salmonsim.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def style() -> str:
    """Give the CSS that a `fragment` needs."""
    return _templates().get_template("parts.css").render()


def fragment(
    blocks: Sequence[Block], answer: Sequence[str] = (), warnings: Sequence[str] = ()
) -> str:
    """Give some parts of a report as HTML, for the app."""
    parts: Any = _templates().get_template("parts.html").module
    return str(parts.opening(answer, warnings) + parts.blocks(blocks))


def page(
    title: str,
    subtitle: str,
    answer: Sequence[str],
    sections: Sequence[Section],
    warnings: Sequence[str] = (),
) -> str:
    """Make a report that opens with the `answer` in plain words, and needs no other file."""
    return (
        _templates()
        .get_template("page.html")
        .render(
            title=title,
            subtitle=subtitle,
            answer=answer,
            warnings=warnings,
            sections=[section for section in sections if any(section.blocks)],
            version=importlib.metadata.version("salmonsim"),
        )
    )
