import shutil
import subprocess
import sys

import pytest
from environment import ROOT
from oracle import read

SCRIPT = """
import sys
sys.modules["qgis"] = sys.modules["PyQt5"] = None
import condsim
assert "installed" in condsim.__file__
[getattr(condsim, name) for name in condsim.__all__]
outputs = condsim.Outputs("stack.tif", report="report.html")
condsim.simulate(None, condsim.Grid(0, 0, 1, 30, 20), "1 sph(9)", realizations=4, seed=1, outputs=outputs)
"""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_gives_a_library_that_needs_no_qgis(tmp_path, source):
    # Other workers may be writing to __pycache__.
    generated = shutil.ignore_patterns(".*", "__pycache__", "output", "dist", "build", "*.egg-info")
    copy = shutil.copytree(ROOT, tmp_path / "any-name", ignore=generated)

    def run(*command, folder=tmp_path):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    pip = [sys.executable, "-m", "pip", "-q"]
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", copy)
        (package,) = tmp_path.glob("*.whl")
    else:
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "copy"],
        ):
            run("git", *command, folder=copy)
        package = f"git+{copy.as_uri()}"
    run(*pip, "install", "--no-deps", "--target", "installed", package)
    run(sys.executable, "-c", SCRIPT, folder=tmp_path / "installed")
    assert read(tmp_path / "installed" / "stack.tif").shape == (4, 20, 30)
