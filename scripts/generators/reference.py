"""Write docs/parameters.md from the algorithms themselves."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from environment import ROOT, start_qgis

PAGE = ROOT / "docs" / "parameters.md"
_HEADER = "| name | label | meaning | default |\n|---|---|---|---|"
_SHARED_BY = 4  # algorithms; a parameter that so many define alike is described once
_INTRODUCTION = (
    "Choices go by number. Every output file is optional, and one that is not named is not made. A parameter marked "
    "*advanced* stands under **Advanced** in the dialog, and its label starts with its topic."
)


class _Entry(NamedTuple):
    """The cells of a parameter's row. Whether it is required may differ among the algorithms that share it."""

    name: str
    label: str
    meaning: str
    default: str
    advanced: bool

    @classmethod
    def of(cls, parameter: Any) -> _Entry:
        from condsim.algorithms.parameters.kinds import condition_of
        from condsim.algorithms.parameters.topics import is_advanced

        sentences = [parameter.help(), condition_of(parameter)]
        if parameter.type() == "enum":
            options = [f"{number} {option.lower()}" for number, option in enumerate(parameter.options())]
            sentences.append("; ".join(options) + ".")
        default = parameter.defaultValue()
        return cls(
            name=parameter.name(),
            label=parameter.description(),
            meaning=" ".join(filter(None, sentences)),
            default="" if default is None else f"`{str(default).lower()}`",
            advanced=is_advanced(parameter),
        )

    def row(self) -> str:
        mark = " *advanced*" if self.advanced else ""
        return f"| `{self.name}`{mark} | {self.label} | {self.meaning} | {self.default} |".replace("<", "&lt;")


def reference() -> str:
    """Return the page: the shared parameters, and then the algorithms in the toolbox's order."""
    from qgis.core import QgsApplication

    provider = QgsApplication.processingRegistry().providerById("condsim")
    algorithms = sorted(provider.algorithms(), key=lambda algorithm: (algorithm.group(), algorithm.name()))
    shared = _shared_entries([algorithm for algorithm in algorithms if algorithm.groupId() != "models"])
    paragraphs = [
        "# Parameters",
        "<!-- Written by scripts/generate.py reference. Edit the algorithms, not this page. -->",
        _INTRODUCTION,
        "## Shared parameters",
        _table(shared),
    ]
    for algorithm in algorithms:
        paragraphs += _section(algorithm, shared)
    return "\n\n".join(paragraphs) + "\n"


def _shared_entries(algorithms: list[Any]) -> list[_Entry]:
    """Return the commonest definition of each name that many algorithms share: the samples, then as in a dialog."""
    from condsim.algorithms.parameters.topics import in_dialog_order

    parameters = [parameter for algorithm in algorithms for parameter in algorithm.parameterDefinitions()]
    uses = Counter(_Entry.of(parameter) for parameter in in_dialog_order(parameters))
    commonest: dict[str, _Entry] = {}
    for entry, count in uses.most_common():
        if count >= _SHARED_BY:
            commonest.setdefault(entry.name, entry)
    shared = [entry for entry in uses if commonest.get(entry.name) == entry]
    return sorted(shared, key=lambda entry: entry.name not in ("INPUT", "FIELD"))


def _section(algorithm: Any, shared: list[_Entry]) -> list[str]:
    """Return the paragraphs about one algorithm or model."""
    help_text = algorithm.shortHelpString().replace("\n", " ")
    paragraphs = [
        f"## condsim:{algorithm.name()}",
        f"**{algorithm.displayName()}**, in *{algorithm.group()}*. {help_text}",
    ]
    parameters = algorithm.parameterDefinitions()
    if algorithm.groupId() == "models":
        return [*paragraphs, _listing("Parameters", [f"`{parameter.name()}`" for parameter in parameters])]
    entries = [_Entry.of(parameter) for parameter in parameters]
    unshared = [entry for entry in entries if entry not in shared]
    returned = [output for output in algorithm.outputDefinitions() if not algorithm.parameterDefinition(output.name())]
    paragraphs += [
        _table(unshared),
        _listing("Shared", [f"`{entry.name}`" for entry in entries if entry in shared]),
        _listing("Required", [f"`{parameter.name()}`" for parameter in parameters if _is_required(parameter)]),
        _listing("Returns", [f"`{output.name()}` ({output.description()})" for output in returned]),
    ]
    return [paragraph for paragraph in paragraphs if paragraph]


def _is_required(parameter: Any) -> bool:
    return parameter.defaultValue() is None and not parameter.flags() & parameter.Flag.FlagOptional


def _table(entries: list[_Entry]) -> str:
    return "\n".join([_HEADER, *(entry.row() for entry in entries)]) if entries else ""


def _listing(title: str, items: list[str]) -> str:
    return f"{title}: {', '.join(items)}." if items else ""


def main() -> None:
    with start_qgis():
        PAGE.write_text(reference(), encoding="utf-8")
