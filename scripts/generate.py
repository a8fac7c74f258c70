"""Write one kind of file that is derived from the code.

`reference` is docs/parameters.md, `models` are the shipped Processing models, and `translations` are those in i18n/.
"""

from __future__ import annotations

import argparse
from importlib import import_module


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=("reference", "models", "translations"))
    # Only the chosen generator is imported, since the translations need no QGIS.
    import_module(f"generators.{parser.parse_args().kind}").main()


if __name__ == "__main__":
    main()
