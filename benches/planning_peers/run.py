"""Times a peer of the planning model on a network, and prints one JSON object.

    run.py annealer NETWORK STEPS SEED    seconds, table_seconds, plan and geomean_mbps
    run.py crrm NETWORK REPEATS           seconds and sinr_db

Times are CPU seconds. Imports, compilation and reading the file come before them.
"""

import importlib
import json
import os
import sys
from pathlib import Path

NUMBERS = {"annealer": 2, "crrm": 1}


def main() -> None:
    if len(sys.argv) < 3 or NUMBERS.get(sys.argv[1]) != len(sys.argv) - 3:
        sys.exit(__doc__)
    peer, path, *numbers = sys.argv[1:]
    if not all(number.isdecimal() for number in numbers):
        sys.exit(f"expected whole numbers, not {' '.join(numbers)}")
    # Idle threads would spin and count against the peer. NumPy reads these when it is imported.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    measure = importlib.import_module(f"with_{peer}").measure
    network = json.loads(Path(path).read_text(encoding="utf-8"))
    print(json.dumps(measure(network, *map(int, numbers))))


if __name__ == "__main__":
    main()
