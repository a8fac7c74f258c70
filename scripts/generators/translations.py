"""Bring the files in i18n/ up to date with the strings in the code, and list those still to translate."""

from __future__ import annotations

import ast
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from environment import ROOT

CATALOGUES = sorted((ROOT / "i18n").glob("condsim_*.ts"))


def source_strings() -> list[str]:
    """Every literal passed to `tr`, in the order of the files."""
    found: dict[str, None] = {}
    for path in sorted([ROOT / "plugin.py", *(ROOT / "algorithms").rglob("*.py"), *(ROOT / "core").rglob("*.py")]):
        calls = [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            if isinstance(call.func, ast.Name) and call.func.id == "tr":
                if not isinstance(call.args[0], ast.Constant):
                    raise ValueError(f"{path}:{call.lineno}: tr takes a literal string")
                found[str(call.args[0].value)] = None
    return list(found)


def read_catalogue(path: Path) -> dict[str, str]:
    """The finished translations, by source."""
    messages = ElementTree.parse(path).iter("message")
    finished = (message for message in messages if message.find("translation[@type]") is None)
    return {message.findtext("source", ""): message.findtext("translation", "") for message in finished}


def write_catalogue(path: Path, translations: dict[str, str]) -> None:
    root = ElementTree.Element("TS", version="2.1", language=path.stem.split("_", 1)[1])
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = "condsim"
    for source in source_strings():
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = source
        ElementTree.SubElement(
            message, "translation", {} if translations.get(source) else {"type": "unfinished"}
        ).text = translations.get(source)
    ElementTree.indent(root, " ")
    path.write_bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")


def compile_catalogue(path: Path, target: Path) -> bool:
    """False if Qt's compiler is missing."""
    program = next(
        filter(None, map(shutil.which, ("/usr/lib/qt5/bin/lrelease", "/usr/lib/qt6/bin/lrelease", "lrelease"))), None
    )
    if program is None:
        return False
    subprocess.run([program, "-silent", str(path), "-qm", str(target)], check=True)
    return True


def main() -> None:
    for path in CATALOGUES:
        translations = read_catalogue(path)
        write_catalogue(path, translations)
        for source in source_strings():
            if not translations.get(source):
                print(f"{path.name}: {source}")
