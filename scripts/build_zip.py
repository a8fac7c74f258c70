"""Build the zip for QGIS's "Install from ZIP", in the given folder or dist/."""

from __future__ import annotations

import sys
import tempfile
import zipfile
from pathlib import Path

from environment import ROOT, load_condsim
from generators.translations import CATALOGUES, compile_catalogue

_SHIPPED = (
    "*.py",
    "metadata.txt",
    "LICENSE",
    "README.md",
    "algorithms/**/*.py",
    "core/**/*.py",
    "docs/**/*.*",
    "resources/**/*.*",
)


def build(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"condsim-{load_condsim().__version__}.zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive, tempfile.TemporaryDirectory() as scratch:
        for path in sorted(path for pattern in _SHIPPED for path in ROOT.glob(pattern)):
            if path.name != "kriging_gstat.csv" and not path.name.endswith(".aux.xml"):
                archive.write(path, f"condsim/{path.relative_to(ROOT).as_posix()}")
        for catalogue in CATALOGUES:
            compiled = Path(scratch, catalogue.stem + ".qm")
            if compile_catalogue(catalogue, compiled):
                archive.write(compiled, f"condsim/i18n/{compiled.name}")
            else:
                print("Qt's lrelease is missing, so this zip speaks English only. Debian has it in qttools5-dev-tools.")
    return target


def main() -> None:
    print(build(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
    if "example.org" in (ROOT / "metadata.txt").read_text(encoding="utf-8"):
        print("metadata.txt has example.org placeholders. Replace them before uploading to the QGIS plugin repository.")


if __name__ == "__main__":
    main()
