"""Loading this checkout as `condsim`, whatever its folder is called, and running it in a scratch QGIS profile."""

from __future__ import annotations

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
MEUSE = ROOT / "resources" / "meuse"
SHARED_DATA = Path(os.environ.get("CONDSIM_DATA", ROOT.parent / "shared" / "data"))
# The programs of the QGIS that this Python belongs to. They go first on the path, since QGIS takes its Python's home
# from the first python3 there.
QGIS_PROGRAMS = Path(sys.base_prefix) / "bin"
QGIS_PATH = f"{QGIS_PROGRAMS}{os.pathsep}{os.environ['PATH']}"


def load_condsim() -> ModuleType:
    if "condsim" not in sys.modules:
        spec = importlib.util.spec_from_file_location(
            "condsim", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
        )
        if spec is None or spec.loader is None:
            raise ImportError(f"{ROOT} is not a Python package")
        sys.modules["condsim"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["condsim"])
    return sys.modules["condsim"]


def link_package(folder: Path) -> Path:
    """Make `folder` a place from which other processes can import the checkout as `condsim`."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "condsim").symlink_to(ROOT, target_is_directory=True)
    return folder


@contextmanager
def start_qgis() -> Iterator[Any]:
    """A QGIS application in this process, without a screen, with the plugin's provider; yields the plugin."""
    with tempfile.TemporaryDirectory() as profile:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
        from qgis.core import QgsApplication

        application = QgsApplication([], True)
        application.initQgis()
        _applications.append(application)
        plugin = load_condsim().classFactory(None)
        plugin.initProcessing()
        yield plugin
        plugin.unload()


_applications: list[Any] = []  # destroying the application before Python's layers are gone crashes QGIS


@dataclass(frozen=True)
class QgisProcess:
    """The `qgis_process` command, with the plugin enabled in a scratch profile."""

    program: str
    environment: Mapping[str, str]

    @classmethod
    def set_up(cls, folder: Path, plugins: Path | None = None) -> QgisProcess:
        """`plugins` is the folder that holds `condsim`; by default it is this checkout."""
        environment = {
            **os.environ,
            "QT_QPA_PLATFORM": "offscreen",
            "QGIS_CUSTOM_CONFIG_PATH": str(folder / "profile"),
            "QGIS_PLUGINPATH": str(plugins or link_package(folder / "plugins")),
            "XDG_RUNTIME_DIR": str(folder),
            "PATH": QGIS_PATH,
        }
        environment.pop("PYTHONPATH", None)
        # Debian 12's wrapper fails on every call, but the program behind it works.
        names = ("qgis_process.bin", "qgis_process")
        programs = [shutil.which(name, path=path) for path in (str(QGIS_PROGRAMS), None) for name in names]
        for program in filter(None, programs):
            if (
                subprocess.run(
                    [program, "plugins", "enable", "condsim"], env=environment, capture_output=True
                ).returncode
                == 0
            ):
                return cls(program, environment)
        raise RuntimeError("No qgis_process could enable the plugin. Run scripts/test.sh, or install QGIS.")

    def call(self, algorithm: str, parameters: Mapping[str, object]) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            self.command(algorithm, parameters), env=self.environment, capture_output=True, text=True, errors="replace"
        )

    def command(self, algorithm: str, parameters: Mapping[str, object]) -> list[str]:
        pairs = [
            f"{key}={item}"
            for key, value in parameters.items()
            for item in (value if isinstance(value, list) else [value])
        ]
        return [self.program, "--json", "run", f"condsim:{algorithm}", "--", *pairs]

    def run(self, algorithm: str, parameters: Mapping[str, object]) -> dict[str, Any]:
        """The `results` and the `log` of a run that must succeed."""
        done = self.call(algorithm, parameters)
        if done.returncode:
            raise RuntimeError(f"condsim:{algorithm} failed:\n{done.stderr}")
        return json.loads(done.stdout)
