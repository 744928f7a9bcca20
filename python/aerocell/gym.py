"""A Gymnasium environment in which a policy places the UAVs of an airspace.

Importing this module registers it, and Gymnasium does so for the id
`aerocell.gym:aerocell/UavPlacement-v0`. `UavPlacementEnv` has the rules.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

try:
    import gymnasium
except ModuleNotFoundError as error:
    if error.name != "gymnasium":
        raise
    message = "aerocell.gym needs Gymnasium\n  help: pip install gymnasium"
    raise ModuleNotFoundError(message, name=error.name) from None

from ._arguments import MAX_SEED, FilePath, Settings, mapping, whole_number
from ._errors import InputError
from ._network import METRIC_OF_OBJECTIVE, Network, as_network, generate
from ._placement import FEATURES, LEAST_RATE_MBPS, PlacementRule, with_grounded_uavs
from ._solution import Solution
from ._solve import solve

__all__ = ["FEATURES", "OUTAGE", "Observation", "UavPlacementEnv"]

Observation: TypeAlias = NDArray[np.float32]

#: The default scenario: seven sites of three sectors, the central one off, 70 users and 3 UAVs.
OUTAGE: Settings = {
    "preset": "urban",
    "scenario.cells": 7,
    "scenario.sectors": 3,
    "scenario.radius_m": 250,
    "scenario.direct_users": 10,
    "scenario.uavs": 0,
    "scenario.sites_off": 1,
    "uav.count": 3,
}

_OBJECTIVES = [name for name in METRIC_OF_OBJECTIVE if name != "fair-rate"]


class UavPlacementEnv(gymnasium.Env[Observation, np.int64]):
    """An episode has one step for each of the `uav.count` UAVs, which places it.

    Action:
        The index of a point in `network.airspace`. The last action, one past the points, leaves the
        UAV on the ground, and so does a point that is taken. The UAV sends at its most, and takes
        the direct users who hear it 3 dB above their station. Of the three cells that it hears
        best, it joins the best for the objective. If none raises that, it stays on the ground.

    Observation:
        A flat array of numbers from 0 to 1. `observation.reshape(-1, len(FEATURES))` has a row for
        each point, with these columns. A count n is given as n / (n + 4).

        - `users`: the count of users that a UAV there would take.
        - `need`: their mean of g / (g + rate), where g is the geometric mean of all users' rates.
        - `backhaul`: the strongest cell's share of all that an isotropic antenna there receives.
        - `cell_load`: the count of that cell's users.
        - `is_free`: 0 if a UAV is there.
        - `uavs_left`: the share of the UAVs that are still to be placed.

    Reward:
        The rise in the objective, so the return is the gain over the start. That is the natural
        logarithm of `geomean_user_mbps` for `proportional`, and otherwise `covered_share`,
        `min_user_mbps` or `sum_rate_mbps` itself.

    Info:
        The plan's metrics, and `action_mask` in the form that `action_space.sample` takes.

    Args:
        settings: They override those of `OUTAGE`, from which each `reset` draws a new network.
            With `network`, they override its own.
        network: One network for all episodes, or the path of its file.
        objective: One of `planner`'s. The default is the network's.
        start: The plan that an episode starts from: the network `as-built`, or as `planner` tunes
            it with `uav.count = 0`. That costs a run of `planner` for each network.

    Raises:
        InputError: If the network lacks free association or UAVs in an airspace.
    """

    action_space: "gymnasium.spaces.Discrete[np.int64]"

    def __init__(
        self,
        settings: Settings | None = None,
        network: Network | FilePath | None = None,
        *,
        objective: str | None = None,
        start: Literal["as-built", "planner"] = "as-built",
    ) -> None:
        settings = mapping("settings", settings)
        if "objective" in settings:
            remedy = "give it as the argument `objective`"
            raise InputError("is no setting of a network", remedy, "objective", "settings")
        if network is None:
            self._scenario: Settings | None = _over_outage(settings)
            first = generate(settings=self._scenario)
        else:
            self._scenario = None
            first = as_network(network).with_settings(settings)
        _check_uavs(first)
        self._objective = first.objective if objective is None else objective
        _check_objective(self._objective, first)
        if start not in ("as-built", "planner"):
            raise InputError(f"unknown start {start!r}", "use `as-built` or `planner`", "start")

        self._is_tuned = start == "planner"
        self._network = first
        self._uav_count: int = first.settings["uav.count"]
        self._point_count = len(first.airspace)
        self._start: Solution | None = None
        self._solution: Solution | None = None
        self._uavs_left = 0
        self.action_space = gymnasium.spaces.Discrete(self._point_count + 1)
        shape = (self._point_count * len(FEATURES),)
        self.observation_space = gymnasium.spaces.Box(0, 1, shape, np.float32)

    @property
    def solution(self) -> Solution:
        """The episode's plan so far, with its metrics."""
        if self._solution is None:
            raise gymnasium.error.ResetNeeded("no episode has started: call reset() first")
        return self._solution

    @property
    def network(self) -> Network:
        """The episode's network."""
        return self.solution.network

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts an episode, on a new network unless one is fixed. It takes no options."""
        if options:
            remedy = "give `settings` or `network` when you make the environment"
            raise InputError("reset() takes no options", remedy, "options")
        super().reset(seed=seed)
        if self._scenario is not None:
            self._network = generate(int(self.np_random.integers(MAX_SEED)), self._scenario)
            self._start = None
        if self._start is None:
            start = self._starting_solution()
            self._start, self._rule = start, PlacementRule(start)
        self._solution = self._start
        self._uavs_left = self._uav_count
        return self._observation(), self._info()

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Places the next UAV. The episode terminates with the last, and is never truncated."""
        before = self.solution
        if self._uavs_left == 0:
            raise gymnasium.error.ResetNeeded("the episode is over: call reset() to start another")
        # Learners often give an action as an array without dimensions.
        number = action[()] if isinstance(action, np.ndarray) else action
        point = whole_number("action", number, 0, self._point_count)
        if point < self._point_count:
            uav = self._network.uav_count - self._uavs_left
            plans = self._rule.plans(before.plan, uav, point)
            tried = [self._network.evaluate(plan, progress=False) for plan in plans]
            # `max` keeps the first of equals, so a UAV that gains nothing stays on the ground.
            self._solution = max([before, *tried], key=self._score)
        self._uavs_left -= 1
        reward = self._score(self.solution) - self._score(before)
        return self._observation(), reward, self._uavs_left == 0, False, self._info()

    def action_masks(self) -> NDArray[np.bool_]:
        """For each action, False if its point is taken. sb3-contrib's `MaskablePPO` calls this."""
        plan = self.solution.plan
        return np.append(self._rule.free_points(plan), True)

    def _starting_solution(self) -> Solution:
        if self._is_tuned:
            settings = {"uav.count": 0, "objective": self._objective}
            tuned = solve(self._network, "planner", settings=settings, progress=False)
            plan = with_grounded_uavs(tuned.plan, self._uav_count)
        else:
            plan = self._network.as_built()
        return self._network.evaluate(plan, progress=False)

    def _score(self, solution: Solution) -> float:
        value = solution.metrics[METRIC_OF_OBJECTIVE[self._objective]]
        return math.log(max(value, LEAST_RATE_MBPS)) if self._objective == "proportional" else value

    def _observation(self) -> Observation:
        return self._rule.features(self.solution, self._uavs_left / self._uav_count).ravel()

    def _info(self) -> dict[str, Any]:
        return {**self.solution.metrics, "action_mask": self.action_masks().astype(np.int8)}


def _over_outage(settings: Settings) -> Settings:
    """A key may be set only once, so a default gives way to its nested form too."""
    given = set(_dotted_keys(settings))
    return {**{key: value for key, value in OUTAGE.items() if key not in given}, **settings}


def _dotted_keys(settings: Settings) -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from (f"{key}.{inner}" for inner in _dotted_keys(value))
        else:
            yield key


def _check_uavs(network: Network) -> None:
    if network.settings["radio.association"] != "free":
        cause = "is fixed, but the environment chooses each UAV's cell and users"
        remedy = 'set preset = "urban", or set it to "free" with radio.sharing = "end-to-end"'
        raise InputError(cause, remedy, "radio.association")
    if network.settings["uav.count"] == 0:
        remedy = "set it to 1 or more, on a network that has an airspace"
        raise InputError("is 0, so there is no UAV to place", remedy, "uav.count")


def _check_objective(objective: object, network: Network) -> None:
    if objective not in _OBJECTIVES:
        remedy = f"use one of: {', '.join(_OBJECTIVES)}"
        raise InputError(f"the environment cannot maximise {objective!r}", remedy, "objective")
    if objective == "coverage" and network.settings["target_mbps"] is None:
        remedy = "set it to the rate at which a user counts as covered"
        raise InputError("is not set, but the objective is `coverage`", remedy, "target_mbps")


gymnasium.register("aerocell/UavPlacement-v0", entry_point="aerocell.gym:UavPlacementEnv")
