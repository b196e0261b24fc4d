import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs/guides/read-results-in-r.md"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_page_for_r_users_runs_in_r(cli):
    assert cli("run", "wild-basin", "--replicates", 100, "--out", "first").status == 0
    code = re.findall(r"```r\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    Path("page.R").write_text("\n".join(code), encoding="utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["Rscript", "page.R"], capture_output=True, text=True, env={**os.environ, "PATH": path}
    )
    assert done.returncode == 0, done.stderr
    assert '"replicate"' in done.stdout
    assert Path("lighter/by_stock.csv").is_file()
