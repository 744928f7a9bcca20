"""Networks: making them, looking into them, and evaluating plans on them."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _from_arrays, _native
from ._arguments import (
    MAX_SEED,
    FilePath,
    Floats,
    Integers,
    Settings,
    check_shape,
    fields,
    file_path,
    floats,
    indices,
    integers,
    mapping,
    optional_text,
    whole_number,
    wrong_type,
)
from ._feedback import Progress
from ._plan import POWER_KEYS, Plan, as_plan
from ._solution import Solution, solution_of

METRIC_OF_OBJECTIVE = {
    "fair-rate": "fair_rate_mbps",
    "proportional": "geomean_user_mbps",
    "coverage": "covered_share",
    "min-user": "min_user_mbps",
    "sum-rate": "sum_rate_mbps",
}


def generate(seed: int = 1, settings: Settings | None = None, *, run: int = 0) -> Network:
    """A random network: the one that a study with this seed and scenario has in this run.

    `settings` has the keys of a study, dotted or nested, such as `{"scenario.cells": 9}`.
    """
    seed, run = whole_number("seed", seed, 0, MAX_SEED), whole_number("run", run, 0, MAX_SEED)
    return Network(_native.Network.generate(seed, run, mapping("settings", settings)))


class Network:
    """Base stations, UAVs and users, with the settings of their radio. It never changes.

    Get one from `generate`, `import_sites`, `Network.load` or `Network.from_arrays`. Indices count
    from 0, a position is `[x, y, height]` in metres, and gains are linear. Arrays are copies.

    Attributes:
        notes: What `import_sites` skipped, guessed or assumed.
    """

    def __init__(self, native: _native.Network, notes: Iterable[str] = ()) -> None:
        if not isinstance(native, _native.Network):
            raise TypeError("make a network with Network.load, Network.from_arrays or generate")
        self._native = native
        self.notes = tuple(notes)

    @classmethod
    def load(cls, path: FilePath, settings: Settings | None = None) -> Network:
        """Reads a network file. `settings` override its own."""
        return cls(_native.Network.load(file_path("path", path), mapping("settings", settings)))

    @classmethod
    def from_dict(cls, content: Mapping[str, Any], settings: Settings | None = None) -> Network:
        """A network from the content of a network file, as `to_dict` gives it."""
        content = mapping("the network", content)
        return cls(_native.Network.from_dict(content, mapping("settings", settings)))

    @classmethod
    def from_arrays(
        cls,
        base_stations: ArrayLike,
        users: ArrayLike,
        *,
        user_cell: ArrayLike | None = None,
        user_uav: ArrayLike | None = None,
        candidates: Iterable[ArrayLike] | None = None,
        uav_cell: ArrayLike | None = None,
        airspace: ArrayLike | None = None,
        seed: int = 0,
        settings: Settings | None = None,
        **station_keys: ArrayLike,
    ) -> Network:
        """A network from positions.

        Args:
            base_stations: A position for each cell.
            users: A position for each user.
            user_cell: Each user's cell. The default is its UAV's, or the one that it hears best.
            user_uav: The UAV that relays to each user; -1 for a direct user.
            candidates: For each listed UAV, the positions at which it may hover.
            uav_cell: The cell of each listed UAV.
            airspace: The positions that `uav.count` more UAVs share.
            seed: Fixes the shadowing.
            settings: Such as `{"preset": "urban", "uav.count": 4}`.
            **station_keys: `azimuth_deg`, `tilt_deg`, `mechanical_tilt_deg`, `max_w`, `off` or
                `name`, as in a network file: one value, or one for each base station.
        """
        content = {
            "seed": whole_number("seed", seed, 0, MAX_SEED),
            "base_stations": _from_arrays.base_stations(base_stations, station_keys),
            "uavs": _from_arrays.uavs(candidates, uav_cell),
            "users": _from_arrays.users(users, user_cell, user_uav),
            "airspace": None if airspace is None else _from_arrays.points("airspace", airspace),
        }
        return cls.from_dict(content, settings)

    def with_settings(self, settings: Settings) -> Network:
        """The same stations, UAVs and users under other settings."""
        return Network(self._native.with_settings(mapping("settings", settings), False), self.notes)

    def to_dict(self) -> dict[str, Any]:
        """The content of its network file."""
        return json.loads(self._native.to_json())

    def save(self, path: FilePath) -> None:
        """Writes a network file."""
        Path(file_path("path", path)).write_text(self._native.to_json(), encoding="utf-8")

    @property
    def cell_count(self) -> int:
        """The number of cells, and so of base stations."""
        return self._facts["cells"]

    @property
    def uav_count(self) -> int:
        """The number of UAVs: the listed ones, and then those of the airspace."""
        return len(self._facts["candidates"])

    @property
    def user_count(self) -> int:
        """The number of users."""
        return self._facts["users"]

    @property
    def subband_count(self) -> int:
        """The number of sub-bands."""
        return self.settings["radio.subbands"]

    @property
    def candidate_counts(self) -> Integers:
        """For each UAV, the number of positions at which it may hover."""
        return np.array(self._facts["candidates"], dtype=np.int64)

    @property
    def settings(self) -> Mapping[str, Any]:
        """Every setting of the network by its dotted key; None where one is not set."""
        return MappingProxyType(self._facts["settings"])

    @property
    def objective(self) -> str:
        """What solvers maximise on it unless told otherwise. In a study it is the trial's."""
        return self._facts["objective"]

    @property
    def objective_metric(self) -> str:
        """The metric that measures `objective`, such as `fair_rate_mbps`."""
        return METRIC_OF_OBJECTIVE[self.objective]

    @property
    def noise_w(self) -> float:
        """The noise power at a receiver."""
        return self._facts["noise_w"]

    @property
    def base_station_positions(self) -> Floats:
        """A position for each cell."""
        return self._native.base_station_positions()

    @property
    def user_positions(self) -> Floats:
        """A position for each user."""
        return self._native.user_positions()

    @property
    def airspace(self) -> Floats:
        """The positions that the UAVs after the listed ones share."""
        return self._native.candidate_positions(self.uav_count)

    def candidate_positions(self, uav: int) -> Floats:
        """The positions at which a UAV may hover. A plan's `locations` index them."""
        return self._native.candidate_positions(self._uavs(uav)[0])

    @property
    def association(self) -> dict[str, Integers]:
        """Who serves whom unless a plan says otherwise, in the form of `Plan.association`."""
        return {key: indices(key, it) for key, it in self._defaults["association"].items()}

    @property
    def reference_power_w(self) -> dict[str, Floats]:
        """The powers that a plan without its own gets under `association`, as `Plan.power_w`."""
        return self._powers("reference")

    @property
    def min_power_w(self) -> dict[str, Floats]:
        """The least that each transmitter may send."""
        return self._powers("least")

    @property
    def max_power_w(self) -> dict[str, Floats]:
        """The most that each transmitter may send."""
        return self._powers("most")

    @property
    def power_budget_w(self) -> dict[str, float]:
        """The most that all base stations together may send, under `bs_slot1` and `bs_slot2`."""
        return dict(zip(POWER_KEYS[:2], self._defaults["budgets"], strict=True))

    def as_built(self) -> Plan:
        """The plan that changes nothing: reference powers, and the sub-bands dealt out in turn.

        With free association no UAV flies. Otherwise each is at its first candidate. It has no
        `power_w`, so a UAV that you then fly gets its reference power too.
        """
        return Plan(**self._defaults["as_built"])

    def bs_user_gains(self) -> Floats:
        """The gain from each base station to each user, by `[cell, user]`."""
        return _native.bs_user_gains(self._native)[0]

    def bs_uav_gains(self, uav: int | None = None) -> Floats:
        """The gains by `[cell, uav, candidate]`, or for one UAV by `[cell, candidate]`.

        They are NaN past a UAV's last candidate. A UAV's backhaul antenna points at its own cell,
        and counts as isotropic if the network gives it none.
        """
        gains = _native.bs_uav_gains(self._native, self._uavs(uav))
        return gains if uav is None else gains[:, 0]

    def uav_user_gains(self, uav: int | None = None) -> Floats:
        """The gains by `[uav, candidate, user]`, or for one UAV by `[candidate, user]`.

        They are NaN past a UAV's last candidate.
        """
        gains = _native.uav_user_gains(self._native, self._uavs(uav))
        return gains if uav is None else gains[0]

    def evaluate(
        self,
        plan: Mapping[str, Any] | Solution | FilePath,
        *,
        power: str | None = None,
        progress: bool = True,
    ) -> Solution:
        """Checks a plan, and works out its metrics.

        Args:
            plan: A `Plan`, a dict with its keys, a `Solution`, or the path of a plan file.
            power: Takes the powers from this stage instead: `reference`, `lp` or `rate`.
            progress: Whether long work shows a bar.
        """
        if isinstance(plan, str | os.PathLike):
            plan = _native.read_plan(self._native, file_path("plan", plan))
        stage = optional_text("power", power) or "own"
        with Progress(progress) as bar:
            described = _native.evaluate(self._native, as_plan(plan).to_dict(), stage, bar)
        return solution_of(self, described, None)

    def evaluate_many(
        self,
        subbands: ArrayLike,
        locations: ArrayLike | None = None,
        power_w: Mapping[str, ArrayLike] | None = None,
        *,
        metrics: str | Sequence[str] | None = None,
        progress: bool = True,
    ) -> dict[str, Floats]:
        """Checks and evaluates many plans quickly, under the network's own association.

        Args:
            subbands: Integers, with a row for each plan and a column for each cell.
            locations: Integers, with a column for each UAV; -1 is the ground. Without them, the
                UAVs stay as in `as_built`.
            power_w: `bs_slot1`, `bs_slot2` and `uav`, each with a row for each plan or one row for
                all. The default, for each of the three, is the reference powers.
            metrics: The metrics that are wanted; by default all. It is fastest with only
                `fair_rate_mbps` and the rates of the classes.
            progress: Whether long work shows a bar.

        Returns:
            For each metric, an array with its value for each plan.
        """
        subbands = integers("subbands", subbands, 2)
        rows = len(subbands)
        layout = "a row for each plan, and a column for each"
        check_shape("subbands", subbands, (rows, self.cell_count), f"{layout} cell")
        if locations is None:
            locations = np.tile(self.as_built().locations, (rows, 1))
        locations = integers("locations", locations, 2)
        check_shape("locations", locations, (rows, self.uav_count), f"{layout} UAV")
        powers = None if power_w is None else self._power_rows(power_w, rows)
        if isinstance(metrics, str):
            metrics = [metrics]
        if not isinstance(metrics, Iterable | None):
            raise wrong_type("metrics", metrics, "a list of names")
        names = None if metrics is None else [str(name) for name in metrics]
        with Progress(progress) as bar:
            return dict(
                _native.evaluate_many(self._native, subbands, locations, powers, names, bar)
            )

    def __repr__(self) -> str:
        return (
            f"<Network: cells={self.cell_count}, uavs={self.uav_count}, users={self.user_count}, "
            f"subbands={self.subband_count}, preset={self.settings['preset']}>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.to_dict(), self.objective, self.notes)

    @cached_property
    def _facts(self) -> dict[str, Any]:
        return self._native.facts()

    @cached_property
    def _defaults(self) -> dict[str, Any]:
        return self._native.defaults()

    def _powers(self, which: str) -> dict[str, Floats]:
        return {key: np.array(watts, dtype=float) for key, watts in self._defaults[which].items()}

    def _uavs(self, uav: int | None) -> list[int]:
        if uav is None:
            return list(range(self.uav_count))
        return [whole_number("uav", uav, 0, self.uav_count - 1)]

    def _power_rows(self, power_w: Mapping[str, ArrayLike], rows: int) -> list[Floats]:
        given = fields("power_w", power_w, POWER_KEYS)
        arrays = []
        for key, reference_w in self.reference_power_w.items():
            watts = floats(f"power_w.{key}", given.get(key, reference_w), None)
            if watts.shape == reference_w.shape:
                watts = np.tile(watts, (rows, 1))
            layout = "a row for each plan or one row for all, with a power for each transmitter"
            check_shape(f"power_w.{key}", watts, (rows, len(reference_w)), layout)
            arrays.append(watts)
        return arrays


def _unpickle(content: dict[str, Any], objective: str, notes: tuple[str, ...]) -> Network:
    native = _native.Network.from_dict(content, {})
    return Network(native.with_settings({"objective": objective}, True), notes)


def as_network(value: object) -> Network:
    """A network, or the one in the file at a path."""
    if isinstance(value, str | os.PathLike):
        return Network.load(value)
    if not isinstance(value, Network):
        raise wrong_type("network", value, "a Network, or the path of a network file")
    return value
