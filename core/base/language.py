"""Translation of messages, without Qt.

The plugin installs Qt's translator here; as a library, condsim speaks English. Pass `tr` a literal
string, so that it can be extracted, and fill its placeholders afterwards with `format`.
"""

from __future__ import annotations

from typing import Callable

CONTEXT = "condsim"  # the name under which Qt's catalogues file these messages

_translate: Callable[[str], str] = str


def use_translator(translate: Callable[[str], str] = str) -> None:
    """Send every message through `translate`; with no argument, go back to English."""
    global _translate
    _translate = translate


def tr(text: str) -> str:
    """Return `text` in the user's language."""
    return _translate(text)
