"""Inside QGIS Desktop: follow the fourth tutorial through its dialogs, and keep the first picture of its section."""

from __future__ import annotations

import base64
import re
from typing import Any

from qgis import utils

from tour.driver import FOLDER, layer, menu, opened, picture, run, seen, show_only, start


def step(algorithm: str, result: str, **parameters: Any) -> Any:
    dialog = opened(algorithm, parameters)
    picture(dialog, f"dialog_{algorithm}")
    run(dialog, result)
    return layer(result)


def tour() -> None:
    menu("Open the drill hole sample")
    picture(utils.iface.mainWindow(), "collars")
    tables = {"COLLARS": layer("Collars"), "SURVEYS": layer("Surveys"), "INTERVALS": layer("Assays")}
    composites = step("drillholes", "Composites", **tables, COMPOSITE_LENGTH=5)
    grid = {
        "MASK": layer("Lease"),
        "CELL_SIZE": 10,
        "Z_STEP": 5,
        "Z_MIN": 880,
        "Z_MAX": 1040,
        "GROUND": layer("Ground"),
    }
    stack = step("gsgs", "Cu: realizations", INPUT=composites, FIELD="Cu", SEED=1, **grid)
    report = FOLDER / "section.html"
    drawn = {"SAMPLES": composites, "THRESHOLD": 0.5, "OUTPUT_REPORT": str(report)}
    step("section", "Cu: section", INPUT=stack, LINE=layer("Section line"), **drawn)
    first_picture = re.findall(r'base64,([^"]+)', report.read_text(encoding="utf-8"))[0]
    (FOLDER / "deposit.png").write_bytes(base64.b64decode(first_picture))
    mesh = step("blockmodel", "Cu: block model", INPUT=stack, THRESHOLD=0.5, OUTPUT=str(FOLDER / "blocks.ply"))
    seen["columns of blocks"] = mesh.dataProvider().faceCount()
    show_only("Cu: block model", "Traces", "Section line", around="Lease")
    picture(utils.iface.mainWindow(), "mesh")


start(tour)
