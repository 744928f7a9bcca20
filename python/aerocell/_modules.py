"""Users' functions as solvers: finding them by name, and calling them."""

import os
import random
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._errors import InputError
from ._network import Network
from ._plan import as_plan
from ._sources import Sources, is_reserved

SolverFunction: TypeAlias = Callable[[Network, int, dict[str, Any]], object]

# A worker may send no longer a cause.
MAX_TRACEBACK_CHARS = 9000

_importing: set[str] = set()
# The digest, at its first use, of each file that Python cannot safely import again.
_first_digests: dict[str, str] = {}


class Module:
    """A user's module, imported from the sources whose digest it has."""

    def __init__(self, name: str) -> None:
        self._sources = _read_sources(name)
        self.digest = self._sources.digest
        self._module = _import(name, self._sources)
        members = vars(self._module).items()
        self.functions = [key for key, it in members if callable(it) and not key.startswith("__")]

    def function(self, name: str) -> SolverFunction:
        def with_sources(network: Network, seed: int, options: dict[str, Any]) -> object:
            with self._sources.serving():
                return getattr(self._module, name)(network, seed, options)

        return with_sources

    def run_trial(self, name: str, network: _native.Network, seed: int) -> dict[str, Any] | str:
        """The plan of one trial, or else why it failed."""
        try:
            plan = call_solver(self.function(name), Network(network), seed)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            return _traceback(error)
        try:
            return as_plan(plan).to_dict()
        except Exception as error:
            return f"the solver's plan is not valid: {error}"


def find_function(solver: str) -> SolverFunction:
    """The function that a name such as `mine:sample` stands for."""
    module, name = _native.find_function(solver)
    return module.function(name)


def name_of(function: SolverFunction) -> str:
    """The name under which a study can find a function again, in any process."""
    module, name = getattr(function, "__module__", None), getattr(function, "__name__", "")
    # Its own globals still hold it after a study has imported its module afresh.
    holders = (
        getattr(function, "__globals__", {}).get(name),
        getattr(sys.modules.get(module or ""), name, None),
    )
    if module == "__main__" or not any(it is function for it in holders):
        raise InputError(
            f"{function!r} is not at the top of a module that workers can import",
            'put it in a file such as mine.py, name it as "mine:FUNCTION", and give its parameters '
            "as `options`; in a notebook, start its cell with `%%writefile mine.py`",
            "solvers",
        )
    return f"{module}:{name}"


def call_solver(function: SolverFunction, network: Network, seed: int) -> Any:
    # Much of NumPy and its users takes no seed over 32 bits.
    seed = (seed ^ seed >> 32) & 0xFFFF_FFFF
    options: dict[str, Any] = {}
    for key, value in deepcopy(network._facts["options"]).items():
        *tables, name = key.split(".")
        table = options
        for inner in tables:
            table = table.setdefault(inner, {})
        table[name] = value
    with _global_generators_seeded(seed):
        return function(network, seed, options)


@contextmanager
def _global_generators_seeded(seed: int) -> Iterator[None]:
    """Lets a solver that draws from `random` or `numpy.random` itself repeat its results."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def _read_sources(name: str) -> Sources:
    if is_reserved(name):
        cause = f"the module name `{name}` is taken, by Python or by aerocell"
        raise InputError(cause, "put the solver in a file of another name, such as mine.py")
    sources = Sources(name)
    if not sources.is_found:
        cause = f"there is no module `{name}` in {os.getcwd()}, or on Python's path"
        raise InputError(cause, "start in the folder that holds it, or add that to PYTHONPATH")
    for module, digest in sources.imported_once().items():
        if _first_digests.setdefault(module, digest) != digest:
            cause = f"`{module}` has been built or installed anew since its import"
            raise InputError(cause, "restart Python")
    return sources


def _import(name: str, sources: Sources) -> Any:
    if name in _importing:
        cause = f"importing `{name}` starts work that imports it again"
        raise InputError(cause, 'put that work under `if __name__ == "__main__":`')
    _importing.add(name)
    try:
        return sources.import_module()
    except (Exception, SystemExit) as error:
        cause = f"importing `{name}` failed:\n{_traceback(error)}"
        raise InputError(cause, "correct the module, or install what it needs") from error
    finally:
        _importing.remove(name)


def _traceback(error: BaseException) -> str:
    """From the first frame of the user's own code."""
    frames = error.__traceback__
    while frames is not None and _is_ours(frames.tb_frame.f_code.co_filename):
        frames = frames.tb_next
    text = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
    if len(text) > MAX_TRACEBACK_CHARS:
        half = MAX_TRACEBACK_CHARS // 2
        return f"{text[:half]}\n[...]\n{text[-half:]}"
    return text


def _is_ours(file: str) -> bool:
    return "importlib" in file or Path(file).parent == Path(__file__).parent
