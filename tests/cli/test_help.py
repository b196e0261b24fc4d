import subprocess
import sys

from typer.main import get_command

from salmonsim.cli.main import build_app


def test_help_shows_no_value_beside_a_flag(cli):
    for name in ("", *get_command(build_app()).commands):
        done = cli(*name.split(), "--help")
        assert (done.status, "--help" in done.out, "<bool>" in done.out) == (0, True, False), name


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "salmonsim", "--help"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.split("|")[-1].strip() for line in lines}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "scipy", "matplotlib", "xarray", "networkx", "joblib"}
