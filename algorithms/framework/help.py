"""Each algorithm's page of the manual, in QGIS's language. It is a temporary file, and needs no network."""

from __future__ import annotations

import re
import sys
from contextlib import suppress
from html import unescape
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtGui import QTextDocument

from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ...core.report.page import Page
from ..parameters.topics import is_advanced
from .resources import ROOT

_MANUAL = ROOT / "docs"
_HEAD = "<meta charset='utf-8'><style>body { max-width: 62em; margin: 2em auto; } img { max-width: 100%; }</style>"
_CHAPTERS = (
    "site",
    "tutorial",
    "terrain",
    "deposit",
    "laboratory",
    "holes",
    "choosing",
    "decisions",
    "inputs",
    "methods",
    "benchmarks",
    "python",
    "upgrading",
)


def help_url(algorithm: Any) -> str:
    folder = Path(QgsProcessingUtils.tempFolder(), "condsim_manual")
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
        path = folder / f"condsim_{algorithm.name()}.html"
        path.write_text(_page(algorithm, folder), encoding="utf-8")
        return path.as_uri()
    return (_MANUAL / "parameters.md").as_uri()


def _page(algorithm: Any, folder: Path) -> str:
    page = Page(algorithm.displayName(), Feedback())
    page.text(f"condsim:{algorithm.name()}")
    for paragraph in algorithm.shortHelpString().split("\n"):
        page.text(unescape(paragraph))
    parameters = algorithm.parameterDefinitions()
    inputs = [one for one in parameters if not one.isDestination()]
    groups = {
        tr("Parameters"): [one for one in inputs if not is_advanced(one)],
        tr("Outputs"): [one for one in parameters if one.isDestination()],
        tr("Advanced parameters"): [one for one in inputs if is_advanced(one)],
    }
    for title, members in groups.items():
        if members:
            page.heading(title)
            page.table((one.description(), one.name(), _meaning(one)) for one in members)
    page.heading(tr("The manual, in English"))
    page.links(_chapters(folder))
    return page.html()


def _meaning(parameter: Any) -> str:
    options = parameter.options() if parameter.type() == "enum" else []
    return " ".join([parameter.help(), *(f"({number}) {option}" for number, option in enumerate(options))])


def _chapters(folder: Path) -> dict[str, str]:
    """Their addresses by their titles. Browsers do not show Markdown, so on the desktop Qt turns it into HTML."""
    converts = (
        hasattr(QTextDocument, "setMarkdown") and getattr(sys.modules.get("qgis.utils"), "iface", None) is not None
    )
    found = {}
    for source in sorted(_MANUAL.glob("*.md")):
        text, target = source.read_text(encoding="utf-8"), folder / f"{source.stem}.html"
        if converts and not target.exists():
            document, linked = QTextDocument(), re.sub(r"\]\((\w+)\.md[^)]*\)", r"](\1.html)", text)
            document.setMarkdown(linked.replace("](images/", f"]({_MANUAL.as_uri()}/images/"))
            html = re.sub(r"<body[^>]*>", "<body style='font: 15px/1.5 system-ui, sans-serif'>", document.toHtml())
            target.write_text(html.replace("<head>", f"<head>{_HEAD}", 1), encoding="utf-8")
        found[source.stem] = text.partition("\n")[0].lstrip("# "), (target if converts else source).as_uri()
    return dict(found[name] for name in _CHAPTERS if name in found)
