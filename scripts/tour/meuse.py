"""Simulate zinc in the Meuse flood plain through qgis_process, into the given folder or output/."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from environment import MEUSE, ROOT, QgisProcess


def main() -> None:
    folder = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "output"
    files = {
        "OUTPUT": "zinc_realizations.tif",
        "OUTPUT_MEAN": "zinc_mean.tif",
        "OUTPUT_STD": "zinc_std.tif",
        "OUTPUT_EXCEEDANCE": "zinc_above_500.tif",
        "OUTPUT_REPORT": "zinc_report.html",
    }
    inputs = {
        "INPUT": MEUSE / "samples.csv",
        "FIELD": "zinc",
        "MASK": MEUSE / "area.geojson",
        "THRESHOLD": 500,
        "SEED": 1,
    }
    with tempfile.TemporaryDirectory() as scratch:
        found = QgisProcess.set_up(Path(scratch)).run(
            "gsgs", {**inputs, **{key: folder / name for key, name in files.items()}}
        )
    print(*found["log"].get("info", []), *found["log"].get("warning", []), sep="\n")
    print("\nThe maps and the report are at:", *(f"  {found['results'][key]}" for key in files), sep="\n")


if __name__ == "__main__":
    main()
