"""Install the zip in QGIS Desktop under Xvfb, tour it, and refresh the pictures in docs/images."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from build_zip import build
from environment import QGIS_PATH, ROOT, load_condsim

_IN_THE_MANUAL = (
    "site",
    "dialog",
    "editor",
    "exceedance",
    "zones",
    "modeler",
    "anisotropy",
    "explorer",
    "section",
    "terrain",
    "propagate",
    "steep",
    "deposit",
)


def tour(folder: Path, route: str = "desktop") -> dict[str, Any]:
    """Run the script `route` of tour/ inside QGIS. It leaves all pictures in `folder`, and returns what it saw."""
    build(folder)
    settings = folder / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    # No news feed is fetched, and QGIS looks for its own help in the folder and not on the web.
    lines = ["[core]", r"NewsFeed\httpsfeedqgisorg\disabled=true", "[PythonPlugins]", "processing=true"]
    lines += ["[help]", f"helpSearchPath={folder}"]
    settings.write_text("\n".join(lines))
    dropped = ("QT_QPA_PLATFORM", "QGIS_CUSTOM_CONFIG_PATH")
    environment = {name: value for name, value in os.environ.items() if name not in dropped}
    environment.update(
        CONDSIM_TOUR=str(folder),
        PYTHONPATH=str(ROOT / "scripts"),
        XDG_RUNTIME_DIR=str(folder),
        PATH=QGIS_PATH,
    )
    qgis = [
        "qgis",
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        str(folder),
        "--code",
        str(ROOT / "scripts" / "tour" / f"{route}.py"),
    ]
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1500x1000x24"]
    status = subprocess.run([*screen, "timeout", "600", *qgis], env=environment, cwd=folder).returncode
    if status:
        trail = folder / "last_press.txt"
        last_press = trail.read_text(encoding="utf-8") if trail.exists() else "none"
        raise RuntimeError(f"QGIS crashed or hung, with the status {status}. The last button walked was: {last_press}")
    return json.loads((folder / "seen.json").read_text())


def draw_varying_anisotropy(path: Path) -> None:
    import numpy as np
    from matplotlib.figure import Figure

    condsim, (rows, columns) = load_condsim(), np.mgrid[:240, :600]
    azimuths = 90 - 55 * np.cos(columns / 45)
    method = condsim.GSGS(azimuth=azimuths, ratio=np.full(rows.shape, 0.15))
    values = condsim.simulate(
        None, condsim.Grid(0, 240, 1, 600, 240), "1 spherical(45)", method=method, realizations=1, seed=1
    ).values
    axes = Figure(figsize=(7.5, 3), dpi=100).add_axes((0, 0, 1, 1))
    axes.imshow(values[0])
    some, angles = np.s_[15::30, 15::30], np.radians(azimuths[15::30, 15::30])
    axes.quiver(
        columns[some],
        rows[some],
        np.sin(angles),
        np.cos(angles),
        color="white",
        pivot="middle",
        headwidth=1,
        headlength=0,
        headaxislength=0,
        width=0.003,
    )
    axes.set_axis_off()
    axes.figure.savefig(path)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if len(sys.argv) > 1 else scratch).resolve()
        print(json.dumps(tour(folder), indent=1))
        for route in ("site", "deposit"):
            (folder / route).mkdir()
            print(json.dumps(tour(folder / route, route), indent=1))
            shutil.copy(folder / route / f"{route}.png", folder)
        (folder / "dialogs").mkdir()
        print(json.dumps(tour(folder / "dialogs", "dialogs"), indent=1))
        draw_varying_anisotropy(folder / "anisotropy.png")
        (ROOT / "docs" / "images").mkdir(exist_ok=True)
        for name in _IN_THE_MANUAL:
            shutil.copy(folder / f"{name}.png", ROOT / "docs" / "images")


if __name__ == "__main__":
    main()
