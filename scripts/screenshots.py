"""Install the zip in QGIS Desktop under Xvfb, tour it, and refresh the pictures in docs/images."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from build_zip import build
from environment import ROOT

_IN_THE_MANUAL = ("qgis", "dialog", "editor", "exceedance", "zones", "modeler")


def tour(folder: Path) -> dict[str, Any]:
    """Leaves all pictures in `folder`, and returns what the tour saw."""
    build(folder)
    settings = folder / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    # No news feed is fetched.
    lines = ["[core]", r"NewsFeed\httpsfeedqgisorg\disabled=true", "[PythonPlugins]", "processing=true"]
    settings.write_text("\n".join(lines))
    dropped = ("QT_QPA_PLATFORM", "QGIS_CUSTOM_CONFIG_PATH", "PYTHONPATH")
    environment = {name: value for name, value in os.environ.items() if name not in dropped}
    environment.update(
        CONDSIM_TOUR=str(folder), XDG_RUNTIME_DIR=str(folder), PATH="/usr/bin" + os.pathsep + os.environ["PATH"]
    )
    qgis = [
        "qgis",
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        str(folder),
        "--code",
        str(ROOT / "scripts" / "desktop_tour.py"),
    ]
    subprocess.run(
        ["xvfb-run", "-a", "-s", "-screen 0 1500x1000x24", "timeout", "120", *qgis],
        env=environment,
        cwd=folder,
        check=True,
    )
    return json.loads((folder / "seen.json").read_text())


def main() -> None:
    from PIL import Image

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if len(sys.argv) > 1 else scratch).resolve()
        print(json.dumps(tour(folder), indent=1))
        (ROOT / "docs" / "images").mkdir(exist_ok=True)
        for name in _IN_THE_MANUAL:
            Image.open(folder / f"{name}.png").convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
                ROOT / "docs" / "images" / f"{name}.png", optimize=True
            )


if __name__ == "__main__":
    main()
