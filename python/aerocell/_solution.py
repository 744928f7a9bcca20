"""A plan with its metrics."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._arguments import FilePath, Floats, file_path, optional_number
from ._errors import InputError
from ._plan import Plan

if TYPE_CHECKING:
    from ._network import Network


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A checked plan with its metrics. In a notebook it draws itself.

    Attributes:
        network: The network that it is for, with any settings that `solve` was given.
        plan: The plan, with its powers.
        metrics: Each metric by its name in `trials.csv`, such as `fair_rate_mbps`.
        user_rate_mbps: The rate of each user.
        sinr: The linear SINR of each link, by class of links.
        solver: The solver's name; None for a plan that was only evaluated.
        seed: The solver's seed.
        evaluations: How many plans or nodes a built-in solver looked at.
        history: How a population solver converged, as in `results.db`.
        proof: What an exact solver has proved: `proved`, `bound` and `gap`.
    """

    network: Network
    plan: Plan
    metrics: dict[str, float]
    user_rate_mbps: Floats
    sinr: dict[str, Floats]
    solver: str | None
    seed: int | None
    evaluations: int
    history: dict[str, Any] | None
    proof: dict[str, Any] | None

    @property
    def uav_positions(self) -> Floats:
        """A row `[x, y, height]` in metres for each UAV; NaN for one that stays on the ground."""
        positions = np.full((self.network.uav_count, 3), np.nan)
        for uav in np.flatnonzero(self.plan.locations >= 0):
            positions[uav] = self.network.candidate_positions(int(uav))[self.plan.locations[uav]]
        return positions

    def to_svg(self) -> str:
        """The picture of the plan and its SINR maps."""
        return _native.draw(self.network._native, self.plan.to_dict())

    def save(self, path: FilePath, *, epsg: int | None = None) -> None:
        """Writes a file of the kind that its name says.

        `.json` is the plan, and `.svg` its picture. `.geojson`, `.kml` and `.csv` put the plan on
        the map, as the command `export` does; `epsg` is as there.
        """
        file = Path(file_path("path", path))
        kind = file.suffix.lower().removeprefix(".")
        if kind == "json":
            return self.plan.save(file)
        if kind == "svg":
            text = self.to_svg()
        elif kind in ("geojson", "kml", "csv"):
            code = optional_number("epsg", epsg, 0, 2**32 - 1)
            text = _native.export(self.network._native, self.plan.to_dict(), kind, code)
        else:
            remedy = "end its name in .json, .svg, .geojson, .kml or .csv"
            raise InputError("is no kind of file that a solution makes", remedy, place=str(file))
        file.write_text(text, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        shown = ("fair_rate_mbps", "sum_rate_mbps", "geomean_user_mbps", "min_user_mbps")
        figures = ", ".join(f"{name}={self.metrics[name]:.4g}" for name in shown)
        return f"<Solution{f' of {self.solver}' if self.solver else ''}: {figures}>"


def solution_of(network: Network, described: dict[str, Any], seed: int | None) -> Solution:
    """From what the native code returns."""
    arrays = {
        "plan": Plan(**described["plan"]),
        "user_rate_mbps": np.array(described["user_rate_mbps"]),
        "sinr": {name: np.array(links) for name, links in described["sinr"].items()},
    }
    return Solution(network=network, seed=seed, **(described | arrays))
