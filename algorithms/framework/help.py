"""The page that the Help button of an algorithm's dialog opens.

The button needs an address for the browser, but the user may have no network, and may not read English. So the page is
written to a temporary file from the algorithm's own help and parameters, which are in QGIS's language. It links to the
chapters of the manual, which ship with the plugin as Markdown.
"""

from __future__ import annotations

import re
import sys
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
# The files of the manual that a page links to, in the order of the links.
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
    """Write an algorithm's page and return its URL. If it cannot be written, return that of the shipped reference."""
    folder = Path(QgsProcessingUtils.tempFolder(), "condsim_manual")
    try:
        folder.mkdir(exist_ok=True)
        path = folder / f"condsim_{algorithm.name()}.html"
        path.write_text(_page_html(algorithm, folder), encoding="utf-8")
    except OSError:
        return (_MANUAL / "parameters.md").as_uri()
    return path.as_uri()


def _page_html(algorithm: Any, folder: Path) -> str:
    """Return an algorithm's page: its help, tables of its parameters, and links to chapters written into `folder`."""
    page = Page(algorithm.displayName(), Feedback())
    page.text(f"condsim:{algorithm.name()}")
    for paragraph in algorithm.shortHelpString().split("\n"):
        page.text(unescape(paragraph))  # the page escapes it again

    parameters = algorithm.parameterDefinitions()
    inputs = [parameter for parameter in parameters if not parameter.isDestination()]
    groups = {
        tr("Parameters"): [parameter for parameter in inputs if not is_advanced(parameter)],
        tr("Outputs"): [parameter for parameter in parameters if parameter.isDestination()],
        tr("Advanced parameters"): [parameter for parameter in inputs if is_advanced(parameter)],
    }
    for title, members in groups.items():
        if members:
            page.heading(title)
            page.table((parameter.description(), parameter.name(), _explanation(parameter)) for parameter in members)

    page.heading(tr("The manual, in English"))
    page.links(_chapter_links(folder))
    return page.html()


def _explanation(parameter: Any) -> str:
    """Return a parameter's help, and then any choices with the numbers by which scripts give them."""
    options = parameter.options() if parameter.type() == "enum" else []
    numbered_options = [f"({number}) {option}" for number, option in enumerate(options)]
    return " ".join([parameter.help(), *numbered_options])


def _chapter_links(folder: Path) -> dict[str, str]:
    """Return the URL of each chapter of the manual, by its title.

    Browsers do not show Markdown, so on the desktop each file of the manual is first converted to HTML in `folder`,
    unless it is there already. Without a desktop, or with a Qt that cannot convert, the URLs are those of the Markdown.
    """
    has_desktop = getattr(sys.modules.get("qgis.utils"), "iface", None) is not None
    can_convert = has_desktop and hasattr(QTextDocument, "setMarkdown")
    links_by_file = {}
    for source in sorted(_MANUAL.glob("*.md")):
        markdown = source.read_text(encoding="utf-8")
        linked_file = source
        if can_convert:
            linked_file = folder / f"{source.stem}.html"
            if not linked_file.exists():
                linked_file.write_text(_markdown_to_html(markdown), encoding="utf-8")
        title = markdown.partition("\n")[0].lstrip("# ")
        links_by_file[source.stem] = title, linked_file.as_uri()
    return dict(links_by_file[name] for name in _CHAPTERS if name in links_by_file)


def _markdown_to_html(markdown: str) -> str:
    """Return a chapter as HTML. Its links lead to the top of the HTML chapters, and its images are the plugin's."""
    markdown = re.sub(r"\]\((\w+)\.md[^)]*\)", r"](\1.html)", markdown)
    markdown = markdown.replace("](images/", f"]({_MANUAL.as_uri()}/images/")
    document = QTextDocument()
    document.setMarkdown(markdown)
    html = re.sub(r"<body[^>]*>", "<body style='font: 15px/1.5 system-ui, sans-serif'>", document.toHtml())
    return html.replace("<head>", f"<head>{_HEAD}", 1)
