"""Copies the engine's code into the architecture page. Usage: python -m benchmarks.excerpts"""

import ast
import re
import textwrap

from benchmarks.measure import ROOT
from benchmarks.pages import DOCS

PAGE = DOCS / "background/architecture.md"
#: A comment such as <!-- source: entities/cohort.py Cohort.live -->, and the block after it.
EXCERPT = re.compile(
    r"(<!-- source: (\S+) (\S+) -->\n```python\n).*?^```$", re.DOTALL | re.MULTILINE
)


def source_of(file: str, method: str) -> str:
    """Give the text of a method, which is named as Class.method."""
    text = (ROOT / "salmonsim" / file).read_text(encoding="utf-8")
    node = ast.parse(text)
    for name in method.split("."):
        node = {getattr(child, "name", None): child for child in node.body}[name]
    return textwrap.dedent(ast.get_source_segment(text, node, padded=True))


def refreshed(page: str) -> str:
    return EXCERPT.sub(lambda match: f"{match[1]}{source_of(match[2], match[3])}\n```", page)


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
