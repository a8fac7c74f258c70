"""Write the third tutorial's terrain and check points into the given folder, or the current one."""

from __future__ import annotations

import sys
from pathlib import Path

from environment import load_condsim


def main() -> None:
    load_condsim()
    from condsim.core.api.examples.terrain import make_terrain

    print(*make_terrain(Path(sys.argv[1] if len(sys.argv) > 1 else "."))[:2], sep="\n")


if __name__ == "__main__":
    main()
