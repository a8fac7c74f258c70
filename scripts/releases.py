"""Loading an earlier release from git beside today's code, so that the two can take turns in one process."""

from __future__ import annotations

import atexit
import importlib.util
import io
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from types import ModuleType

from environment import ROOT

COMMITS = {"0.1.0": "aad9cd4", "0.2.0": "c0cf21b"}


def load_release(version: str) -> ModuleType:
    """The release as a package such as `condsim_0_1_0`, from a temporary folder that lasts until Python exits.

    Its classes are its own: give its functions its own `Grid`, `Samples` and so on. It needs a clone with history.
    """
    name = "condsim_" + version.replace(".", "_")
    if name not in sys.modules:
        folder = _extract(COMMITS[version])
        spec = importlib.util.spec_from_file_location(
            name, folder / "__init__.py", submodule_search_locations=[str(folder)]
        )
        if spec is None or spec.loader is None:
            raise ImportError(f"release {version} is not a Python package")
        sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]


def _extract(commit: str) -> Path:
    done = subprocess.run(["git", "-C", str(ROOT), "archive", "--format=zip", commit], capture_output=True)
    if done.returncode:
        raise RuntimeError(
            f"Commit {commit} cannot be read ({done.stderr.decode(errors='replace').strip()}). "
            "Use a clone with its whole history."
        )
    folder = Path(tempfile.mkdtemp(prefix="condsim-release-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with zipfile.ZipFile(io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder)
    return folder
