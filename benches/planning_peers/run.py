"""Times a peer of the planning model on a network, and prints JSON.

    run.py cut-off NETWORK MBPS SEEDS SECONDS    the annealer's first runs that reach a rate
    run.py dense NETWORK MBPS SEEDS SECONDS      the same, with every station heard by every user
    run.py crrm NETWORK REPEATS                  CRRM's seconds, and each user's SINR

Times are CPU seconds. Imports, compilation and reading the file come before them.
"""

import importlib
import json
import sys
from pathlib import Path


def main() -> None:
    match sys.argv[1:]:
        case ["cut-off" | "dense" as kind, path, mbps, seeds, seconds]:
            module, numbers = "annealer", [kind == "dense", float(mbps), int(seeds), float(seconds)]
        case ["crrm", path, repeats]:
            module, numbers = "crrm", [int(repeats)]
        case _:
            sys.exit(__doc__)
    network = json.loads(Path(path).read_text(encoding="utf-8"))
    print(json.dumps(importlib.import_module(f"with_{module}").measure(network, *numbers)))


if __name__ == "__main__":
    main()
