"""A Gymnasium environment in which a policy places UAVs over an outage.

import gymnasium
env = gymnasium.make("aerocell.gym:aerocell/UavPlacement-v0")
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

try:
    import gymnasium
except ImportError as error:
    raise ImportError('aerocell.gym needs Gymnasium: pip install "aerocell[gym]"') from error

from ._arguments import Settings, mapping, whole_number
from ._errors import InputError
from ._network import Network, as_network, generate
from ._plan import Plan
from ._solution import Solution

__all__ = ["FEATURES", "OUTAGE", "UavPlacement"]

#: The default scenario: seven sites of three sectors with the central one off, and three UAVs.
OUTAGE: Settings = {
    "preset": "urban",
    "scenario.cells": 7,
    "scenario.sectors": 3,
    "scenario.radius_m": 250,
    "scenario.direct_users": 20,
    "scenario.uavs": 0,
    "scenario.sites_off": 1,
    "uav.count": 3,
}

#: The columns of an observation.
FEATURES = ("reach", "need", "backhaul", "is_taken", "uavs_left")

# A UAV tries this many of the strongest cells, each with these numbers of users.
_DONORS_TRIED = 3
_LOADS_TRIED = (1, 2, 4, 8, 16)
# It keeps a user without any rate from making a logarithm infinite.
_LEAST_RATE_MBPS = 1e-12

Observation = NDArray[np.float32]


class UavPlacement(gymnasium.Env[Observation, np.int64]):
    """An episode starts from the network as built, and each step places one UAV of the airspace.

    Action:
        A point of `network.airspace`. The last action, or a point that is taken, leaves the UAV on
        the ground. The UAV then tries a few of the strongest cells, each with a few numbers of the
        direct users who would gain most, and keeps the best. If none helps, it stays on the ground.
        Everything sends at its reference power.

    Observation:
        A row for each point, with the `FEATURES`, all from 0 to 1. `reach` is the share that a UAV
        there would have of what a user receives, averaged over the users. `need` is how badly the
        users that it reaches are served: 1/2 at the geometric mean rate. `backhaul` is the
        strongest station's share of what the point receives. `uavs_left` is a share too.

    Reward:
        The rise in the logarithm of the users' geometric mean rate. So `exp` of an episode's return
        is the factor by which its UAVs have raised that rate.

    Args:
        settings: Override those of `OUTAGE`, from which each `reset` draws a network. With a
            `network`, they override its own.
        network: One network for all episodes. It needs an airspace, and `uav.count` above 0.

    Attributes:
        solution: The present plan, with its network and its metrics. `info` has the metrics too.
    """

    solution: Solution

    def __init__(self, settings: Settings | None = None, network: Network | None = None) -> None:
        settings = mapping("settings", settings)
        self._settings = {**OUTAGE, **_dotted(settings)}
        self._fixed = None if network is None else as_network(network).with_settings(settings)
        first = self._fixed or generate(settings=self._settings)
        if first.settings["uav.count"] == 0:
            remedy = "set it above 0, under a preset with free association such as `urban`"
            raise InputError("no UAV of the airspace is there to be placed", remedy, "uav.count")
        self._points = len(first.airspace)
        self.action_space = gymnasium.spaces.Discrete(self._points + 1)
        self.observation_space = gymnasium.spaces.Box(0, 1, (self._points, len(FEATURES)))
        self._start(first)
        self._uavs_left = 0

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self._start(self._fixed or generate(int(self.np_random.integers(2**62)), self._settings))
        return self._observation(), dict(self.solution.metrics)

    def step(self, action: np.int64) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if self._uavs_left == 0:
            raise gymnasium.error.ResetNeeded("no episode is under way: call reset() first")
        point = whole_number("action", np.asarray(action)[()], 0, self._points)
        before = self.solution
        if point < self._points and self.action_masks()[point]:
            self.solution = max([before, *self._ways_to_fly(point)], key=_log_rate)
        self._uavs_left -= 1
        reward = _log_rate(self.solution) - _log_rate(before)
        return self._observation(), reward, self._uavs_left == 0, False, dict(self.solution.metrics)

    def action_masks(self) -> NDArray[np.bool_]:
        """False for each point that is taken."""
        return ~np.isin(np.arange(self._points + 1), self.solution.plan.locations)

    def _start(self, network: Network) -> None:
        self.solution = network.evaluate(network.as_built(), progress=False)
        self._uavs_left = network.settings["uav.count"]
        # The UAVs of the airspace come last, and all have the same gains.
        uav = network.uav_count - 1
        power_w = network.reference_power_w
        from_uav_w = network.uav_user_gains(uav) * network.max_power_w["uav"][uav]
        from_stations_w = (network.bs_user_gains().T * power_w["bs_slot2"]).sum(
            axis=1
        ) + network.noise_w
        self._user_shares = from_uav_w / (from_uav_w + from_stations_w)
        at_points_w = network.bs_uav_gains(uav).T * power_w["bs_slot1"]
        self._donor_shares = at_points_w / (at_points_w.sum(axis=1)[:, None] + network.noise_w)

    def _ways_to_fly(self, point: int) -> list[Solution]:
        network, plan = self.solution.network, self.solution.plan
        assert plan.association is not None
        uav = network.uav_count - self._uavs_left
        direct = np.flatnonzero(plan.association["user_uav"] < 0)
        gains = (self._user_shares[point] * self._needs())[direct]
        users = direct[np.argsort(-gains, kind="stable")]
        shares = self._donor_shares[point]
        donors = np.argsort(-shares, kind="stable")[:_DONORS_TRIED]
        solutions = []
        for donor in donors[shares[donors] > 0]:
            for load in (load for load in _LOADS_TRIED if load <= len(users)):
                locations = plan.locations.copy()
                locations[uav] = point
                association = {key: it.copy() for key, it in plan.association.items()}
                association["uav_cell"][uav] = donor
                association["user_cell"][users[:load]] = donor
                association["user_uav"][users[:load]] = uav
                changed = Plan(plan.subbands, locations, association=association)
                solutions.append(network.evaluate(changed, progress=False))
        return solutions

    def _needs(self) -> NDArray[np.float64]:
        mean_mbps = math.exp(_log_rate(self.solution))
        return mean_mbps / (mean_mbps + self.solution.user_rate_mbps)

    def _observation(self) -> Observation:
        reach = self._user_shares.mean(axis=1)
        need = (self._user_shares * self._needs()).mean(axis=1) / np.maximum(reach, 1e-300)
        backhaul = self._donor_shares.max(axis=1)
        is_taken = ~self.action_masks()[:-1]
        left = np.full(self._points, self._uavs_left / self.solution.network.settings["uav.count"])
        return np.column_stack([reach, need, backhaul, is_taken, left]).astype(np.float32)


def _log_rate(solution: Solution) -> float:
    return math.log(max(solution.metrics["geomean_user_mbps"], _LEAST_RATE_MBPS))


def _dotted(settings: Settings) -> dict[str, Any]:
    """So that a nested key overrides the same key of `OUTAGE`."""
    dotted: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, dict):
            dotted |= {f"{key}.{inner}": it for inner, it in value.items()}
        else:
            dotted[key] = value
    return dotted


gymnasium.register("aerocell/UavPlacement-v0", entry_point="aerocell.gym:UavPlacement")
