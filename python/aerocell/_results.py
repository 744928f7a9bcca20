"""A result folder, as tables, arrays and figures."""

from __future__ import annotations

import io
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _matlab, _native
from ._arguments import MAX_SEED, FilePath, file_path, whole_number
from ._feedback import warn
from ._network import Network
from ._solution import Solution, solution_of
from ._solve import solve_as_set

# They are slow to import, and a worker needs neither.
if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


def open(folder: FilePath) -> Results:
    """Reads a result folder as it is now, even while its study runs. It imports no solver."""
    results = Results(folder)
    if not results.is_complete:
        done, total = results._facts["recorded"], results._facts["trials"]
        warn(f"the study is unfinished, at {done} of {total} trials")
    return results


@dataclass(frozen=True)
class Figure:
    """A figure of a report, as an SVG file. In a notebook it draws itself."""

    path: Path

    def _repr_svg_(self) -> str:
        return self.path.read_text(encoding="utf-8")


class Results:
    """The trials of a study, from `run` or `open`.

    Attributes:
        folder: The result folder.
        study: The study as TOML, with every default spelt out.
        axes: The values along each axis of the study's grid: `case` if it has cases, each swept
            setting, `solver` and `run`.
    """

    def __init__(self, folder: FilePath) -> None:
        path = file_path("folder", folder)
        self.folder = Path(path).absolute()
        tables, self._facts = _native.read_results(path)
        self._trials_csv, self._timings_csv, self._summary_csv = tables
        self.study: str = self._facts["study"]
        self._labels = {name: labels for name, labels, _ in self._facts["axes"]}
        self.axes: dict[str, list[Any]] = {
            name: values if _fit_a_column(values) else labels
            for name, labels, values in self._facts["axes"]
        }
        self.axes["run"] = list(range(self._facts["runs"]))

    @cached_property
    def trials(self) -> pd.DataFrame:
        """A row for each trial, as in `trials.csv`. The index is the trial's number."""
        return self._frame(self._trials_csv)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each point and solver, as in `summary.csv`: means and 95% intervals."""
        return self._frame(self._summary_csv)

    @cached_property
    def timings(self) -> pd.DataFrame:
        """The time, work and worker of each trial, as in `timings.csv`."""
        return self._frame(self._timings_csv)

    @property
    def failures(self) -> pd.DataFrame:
        """The rows of `timings` for the trials that failed. The column `failure` says why."""
        return self.timings[self.timings["failure"].notna()]

    @property
    def is_complete(self) -> bool:
        """Whether every trial of the study, or of its shard, is solved or has failed."""
        return self._facts["recorded"] == self._facts["trials"]

    @property
    def report(self) -> Path:
        """The file `report.html`, which is written when the study ends."""
        return self.folder / "report.html"

    @property
    def figures(self) -> dict[str, Figure]:
        """The report's figures, by their names."""
        return {path.stem: Figure(path) for path in sorted(self.folder.glob("figures/*.svg"))}

    def network(self, trial: int) -> Network:
        """The network of a trial. Its number is the index of its row in `trials`."""
        return self._read_trial(trial, with_solution=False)[0]

    def solution(self, trial: int) -> Solution:
        """The stored plan of a trial, with its network, its seed and its metrics."""
        network, seed, described = self._read_trial(trial, with_solution=True)
        return solution_of(network, described, seed)

    def rerun(self, trial: int) -> Solution:
        """Runs a trial again in this process, with its network, seed and options.

        A Python solver is imported as its file is now, and its exceptions come through. Nothing is
        stored.
        """
        network, seed, _ = self._read_trial(trial, with_solution=False)
        solver = self.axes["solver"][np.unravel_index(int(trial), self._shape())[-2]]
        return solve_as_set(network, solver, seed)

    def to_xarray(self) -> xr.Dataset:
        """Each column of `trials` as an array over `axes`; NaN where a trial has no value."""
        import xarray as xr

        arrays = {name: (list(self.axes), array) for name, array in self._grids().items()}
        return xr.Dataset(arrays, coords=self.axes, attrs={"study": self.study})

    def to_mat(self, path: FilePath) -> None:
        """Writes a `.mat` file for MATLAB or Octave.

        `trials` and `summary` are structs of columns, for `struct2table`. `metrics` has the arrays
        of `to_xarray`, and `axes` the values along their dimensions, in order. `study` is the TOML.
        In names, `_` stands for each `.` and `-`.
        """
        tables = {"trials": self.trials, "summary": self.summary}
        _matlab.write(file_path("path", path), tables, self.axes, self._grids(), self.study)

    def __repr__(self) -> str:
        counts = f"{self._facts['recorded']} of {self._facts['trials']} trials"
        return f"<Results in {self.folder}: {counts}, of {', '.join(self.axes['solver'])}>"

    def _read_trial(self, trial: int, with_solution: bool) -> tuple[Network, int, dict[str, Any]]:
        number = whole_number("trial", trial, 0, MAX_SEED)
        network, seed, described = _native.read_trial(self.folder, number, with_solution)
        return Network(network), seed, described

    def _frame(self, csv: bytes) -> pd.DataFrame:
        import pandas as pd

        header = csv[: csv.index(b"\n")].decode().split(",")
        # Before 3.1, pandas by default gets the last digit of some numbers wrong.
        is_exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
        frame = pd.read_csv(
            io.BytesIO(csv),
            dtype={name: str for name in [*self._labels, "worker", "failure"]},
            # A case may be named "NA".
            keep_default_na=False,
            na_values={name: [""] for name in header if name not in self._labels},
            **({} if is_exact else {"float_precision": "round_trip"}),
        )
        positions = []
        for name, labels in self._labels.items():
            positions.append(pd.Index(labels).get_indexer(pd.Index(frame[name])))
            frame[name] = pd.Series(self.axes[name]).take(positions[-1]).array
        if "run" in frame:
            runs = frame["run"].to_numpy(dtype=np.int64)
            frame.index = pd.Index(np.ravel_multi_index((*positions, runs), self._shape()))
        return frame

    def _shape(self) -> tuple[int, ...]:
        return tuple(len(values) for values in self.axes.values())

    def _grids(self) -> dict[str, Any]:
        grids = {}
        # The caller may have changed the cached frame.
        trials = self._frame(self._trials_csv)
        for name in trials.columns.drop(list(self.axes)):
            grids[name] = np.full(self._shape(), np.nan)
            grids[name].flat[trials.index.to_numpy()] = trials[name].to_numpy(dtype=float)
        return grids


def _fit_a_column(values: list[Any]) -> bool:
    """Otherwise the axis has labels, such as `[100, 300]` or `not set`."""
    kinds = {type(value) for value in values}
    return kinds <= {int, float} or kinds == {bool}
