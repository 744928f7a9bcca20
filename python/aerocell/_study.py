"""Running a study."""

from collections.abc import Mapping
from typing import Any

from . import _native
from ._arguments import (
    MAX_THREADS,
    FilePath,
    Settings,
    file_path,
    mapping,
    optional_number,
    optional_text,
)
from ._command import worker_command
from ._feedback import Progress, warn
from ._modules import name_of
from ._network import Network
from ._results import Results


def run(
    study: FilePath | Mapping[str, Any] | None = None,
    out: FilePath | None = None,
    workers: int | None = None,
    *,
    settings: Settings | None = None,
    threads: int | None = None,
    memory: str | None = None,
    shard: str | None = None,
    progress: bool = True,
) -> Results:
    """Runs a study into a result folder, and writes its tables and its report.

    Run again, it computes only what the folder lacks; so does a study with more runs, points or
    solvers. Ctrl-C stores what is done. A trial that fails gives a warning, and no exception.

    Args:
        study: The path of a study file, or a dict with the same content. In a dict, `network` may
            be a `Network`, and `solvers` may hold functions. The default is the built-in study.
        out: The result folder. The default is `results/NAME` after the file, and `results/study`
            for a dict.
        workers: How many worker processes to start. By default this process does the work, and so
            runs only one trial of a Python solver at a time.
        settings: Override those of the study, such as `{"runs": 2}`.
        threads: For each worker. By default the CPUs are shared out.
        memory: For all workers together, such as `"8G"`.
        shard: Such as `"2/8"`: runs only that part of the study, for the command `merge`.
        progress: Whether long work shows a bar.

    Neither `workers`, `threads` nor `memory` changes any result.
    """
    path = content = network = None
    if isinstance(study, Mapping):
        content = _with_solver_names(study)
        if isinstance(content.get("network"), Network):
            network, content["network"] = content["network"]._native, "network.json"
    elif study is not None:
        path = file_path("study", study)
    arguments = {
        "path": path,
        "content": content,
        "network": network,
        "settings": _with_solver_names(mapping("settings", settings)),
        "out": None if out is None else file_path("out", out),
        "shard": optional_text("shard", shard),
        "workers": optional_number("workers", workers, 0, MAX_THREADS) or None,
        "worker_command": worker_command(),
        "threads": optional_number("threads", threads, 1, MAX_THREADS),
        "memory": optional_text("memory", memory),
    }
    try:
        with Progress(progress) as bar:
            folder, failed = _native.run(arguments | {"progress": bar})
    except KeyboardInterrupt as interruption:
        interruption.args = ("the finished trials are stored; the same call resumes the study",)
        raise
    results = Results(folder)
    if failed:
        total = results._facts["trials"]
        advice = "`.failures` has the causes, and `.rerun(TRIAL)` runs one again here"
        warn(f"{failed} of {total} trials failed: {advice}")
    return results


def _with_solver_names(study: Mapping[str, Any]) -> dict[str, Any]:
    content = dict(study)
    solvers = content.get("solvers")
    if isinstance(solvers, list | tuple):
        content["solvers"] = [name_of(it) if callable(it) else it for it in solvers]
    return content
