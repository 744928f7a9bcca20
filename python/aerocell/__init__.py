"""Plans UAV-assisted multi-cell networks: sub-bands, drone positions and powers.

    network = aerocell.generate(seed=1, settings={"scenario.cells": 9})
    solution = aerocell.solve(network, solver="ga-h")
    results = aerocell.run({"runs": 10, "solvers": ["ga-h", "mine:sample"]}, out="results/mine")

The manual's page on Python has a tour, and says how to write a solver of your own.
"""

from . import _native
from ._errors import AerocellError, AerocellWarning, InputError, RunError
from ._network import Network, generate
from ._plan import Plan
from ._results import Figure, Results
from ._results import open as open
from ._sites import import_sites
from ._solution import Solution
from ._solve import solve
from ._study import run

__version__ = _native.VERSION

# `open` is left out, so that `import *` does not hide Python's own.
__all__ = [
    "AerocellError",
    "AerocellWarning",
    "Figure",
    "InputError",
    "Network",
    "Plan",
    "Results",
    "RunError",
    "Solution",
    "generate",
    "import_sites",
    "run",
    "solve",
]

# Tracebacks, help texts and pickles then give the public names.
for _name in [*__all__, "open"]:
    globals()[_name].__module__ = __name__
