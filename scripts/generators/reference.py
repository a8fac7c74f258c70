"""Write docs/parameters.md from the algorithms themselves."""

from __future__ import annotations

from collections import Counter
from typing import Any

from environment import ROOT, start_qgis

PAGE = ROOT / "docs" / "parameters.md"
_HEADER = "| name | label | meaning | default |\n|---|---|---|---|"


def _row(parameter: Any) -> str:
    meaning, default = parameter.help(), parameter.defaultValue()
    if parameter.type() == "enum":
        meaning += (
            " " + "; ".join(f"{number} {option.lower()}" for number, option in enumerate(parameter.options())) + "."
        )
    shown = "" if default is None else f"`{str(default).lower()}`"
    if default is None and not parameter.flags() & parameter.Flag.FlagOptional:
        shown = "required"
    return f"| `{parameter.name()}` | {parameter.description()} | {meaning} | {shown} |".replace("<", "&lt;")


def reference() -> str:
    """The page. A parameter that several algorithms define alike is described once."""
    from qgis.core import QgsApplication

    algorithms = sorted(
        QgsApplication.processingRegistry().providerById("condsim").algorithms(),
        key=lambda a: (a.groupId() == "models", a.groupId() != "preparation", a.groupId() != "simulation", a.name()),
    )
    uses = Counter(_row(p) for a in algorithms if a.groupId() != "models" for p in a.parameterDefinitions())
    shared = [row for row, count in uses.items() if count > 3]
    lines = [
        "# Parameters",
        "<!-- Written by scripts/generate.py reference. Edit the algorithms, not this page. -->",
        "Choices go by number. Every output file is optional, and one that is not named is not made.",
        "## Shared parameters",
        "\n".join([_HEADER, *shared]),
    ]
    for algorithm in algorithms:
        parameters = algorithm.parameterDefinitions()
        lines += [
            f"## condsim:{algorithm.name()}",
            f"**{algorithm.displayName()}.** " + algorithm.shortHelpString().replace("\n", " "),
        ]
        if algorithm.groupId() == "models":
            lines.append("Parameters: " + ", ".join(f"`{p.name()}`" for p in parameters) + ".")
            continue
        own = [_row(p) for p in parameters if _row(p) not in shared]
        common = [f"`{p.name()}`" for p in parameters if _row(p) in shared]
        values = [
            f"`{o.name()}` ({o.description()})"
            for o in algorithm.outputDefinitions()
            if not algorithm.parameterDefinition(o.name())
        ]
        lines += ["\n".join([_HEADER, *own])] * bool(own) + ["Shared: " + ", ".join(common) + "."] * bool(common)
        lines += ["Returns: " + ", ".join(values) + "."] * bool(values)
    return "\n\n".join(lines) + "\n"


def main() -> None:
    with start_qgis():
        PAGE.write_text(reference(), encoding="utf-8")
