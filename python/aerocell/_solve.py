"""One solver on one network."""

from dataclasses import replace

from . import _modules, _native
from ._arguments import (
    MAX_THREADS,
    FilePath,
    Settings,
    mapping,
    optional_number,
    optional_text,
    whole_number,
    wrong_type,
)
from ._feedback import Progress
from ._modules import SolverFunction
from ._network import Network, as_network
from ._solution import Solution, solution_of


def solve(
    network: Network | FilePath,
    solver: str | SolverFunction | None = None,
    seed: int = 1,
    settings: Settings | None = None,
    *,
    threads: int | None = None,
    memory: str | None = None,
    progress: bool = True,
) -> Solution:
    """Finds a plan for one network.

    Args:
        network: A network, or the path of its file.
        solver: A built-in solver such as `"ga-h"`, or your own: `"mine:sample"` for its file as
            it is now, or the function itself. The default is `joint`, or `planner` for
            end-to-end rates.
        seed: The solver's seed.
        settings: Those of the network and the solver, such as `{"ga.generations": 50}`. Your own
            solver gets those under `options`.
        threads: By default, the CPUs that this process may use. They change no result.
        memory: The memory that it may use, such as `"8G"`.
        progress: Whether long work shows a bar.
    """
    given = as_network(network)
    network = Network(given._native.with_settings(mapping("settings", settings), True), given.notes)
    seed = whole_number("seed", seed, 0, 2**64 - 1)
    threads = optional_number("threads", threads, 1, MAX_THREADS)
    memory = optional_text("memory", memory)
    return solve_as_set(network, solver, seed, threads, memory, progress)


def solve_as_set(
    network: Network,
    solver: str | SolverFunction | None,
    seed: int,
    threads: int | None = None,
    memory: str | None = None,
    progress: bool = True,
) -> Solution:
    """With the solver's settings that the network carries."""
    if callable(solver):
        name = getattr(solver, "__name__", type(solver).__name__)
        function = solver
    elif not isinstance(solver, str | None):
        raise wrong_type("solver", solver, "a solver's name, or a function")
    elif solver is not None and ":" in solver:
        name = solver
        function = _modules.find_function(solver)
    else:
        with Progress(progress) as bar:
            described = _native.solve(network._native, solver, seed, threads, memory, bar)
        return solution_of(network, described, seed)
    plan = _modules.call_solver(function, network, seed)
    solution = network.evaluate(plan, power=network._facts["power_stage"], progress=progress)
    return replace(solution, solver=name, seed=seed)
