"""Printing Markdown tables, a row at a time."""


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def header(*cells: str) -> None:
    print("\n|", " | ".join(cells), "|\n" + "|---" * len(cells) + "|")
