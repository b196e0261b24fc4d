"""Runs every command and snippet of the manual, page by page, as a reader would.

- A block after a line that ends in "`name.ext`:" is saved as that file; YAML is then checked.
- In a `console` block, lines that start with "$ " are run, and the others must be in their output.
- A `python` block is run, and a `text` block after "It prints:" must be in what it printed.
- `<!-- run by PATH -->` before a block leaves it to another test, such as one that starts servers.
- `<!-- source: ... -->` marks an excerpt of the package, which test_architecture.py holds.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^(?P<lead>.*)\n+```(?P<language>\w*)\n(?P<body>(?s:.*?))^```$", re.MULTILINE)
FILE = re.compile(r"`([\w./-]+\.\w+)`:$")
ELSEWHERE = re.compile(r"<!-- run by (\S+) -->")
#: Equations and diagrams.
NOT_CODE = ("text", "mermaid")


def assert_shown(expected, printed):
    squeezed = " ".join(printed.split())
    for line in expected.splitlines():
        for part in line.split("..."):
            assert " ".join(part.split()) in squeezed, f"{line!r} is not in:\n{printed}"


def run_command(command, expected, cli):
    program, *arguments = shlex.split(command, comments=True)
    target = arguments[-1] if arguments[-2:-1] == [">"] else None
    if program == "salmonsim":
        done = cli(*(arguments[:-2] if target else arguments))
        status, out, err = done.status, done.out, done.err
    else:
        assert program == "python", f"no way to run {command!r}"
        done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
        status, out, err = done.returncode, done.stdout, done.stderr
    assert status == (2 if "error:" in expected else 0), f"{command}\n{out}{err}"
    assert_shown(expected, out + err)
    if target:
        Path(target).write_text(out, encoding="utf-8")


def save(name, body, cli):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(body, encoding="utf-8")
    if path.suffix == ".yaml":
        files = (file for file in Path().glob("*.py") if not file.name.startswith("test_"))
        done = cli("check", name, *(word for file in files for word in ("--plugin", file)))
        assert done.status == 0, done.err


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_everything_on_the_page_runs(page, cli, capsys):
    names, text = {"__name__": "reader"}, page.read_text(encoding="utf-8")
    blocks = list(BLOCK.finditer(text))
    assert 2 * len(blocks) == text.count("```"), "a block is indented or not closed"
    for lead, language, body in (block.groups() for block in blocks):
        if lead.startswith("<!-- source:"):
            continue
        if elsewhere := ELSEWHERE.search(lead):
            assert (ROOT / elsewhere[1]).is_file()
        elif file := FILE.search(lead):
            save(file[1], body, cli)
        elif language == "console":
            for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, _, expected = step.partition("\n")
                run_command(command, expected, cli)
        elif language == "python":
            capsys.readouterr()
            exec(body, names)
        elif lead.endswith("It prints:"):
            assert_shown(body, capsys.readouterr().out)
        else:
            assert language in NOT_CODE, f"nothing runs this block:\n{body}"
