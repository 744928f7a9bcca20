"""The rule by which the Gymnasium environment gives a UAV its cell and its users."""

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, Integers
from ._plan import Plan
from ._solution import Solution

#: What an observation says about each point of the airspace, in this order.
FEATURES = ("users", "need", "backhaul", "cell_load", "is_free", "uavs_left")

# A user who hears a UAV only slightly better than its station tends to lose by being relayed.
HANDOVER_MARGIN = 2.0
# The strongest cell may be a crowded one. Each cell that is tried costs one evaluation.
CELLS_TRIED = 3
# Keeps a user without any rate from making a logarithm infinite.
LEAST_RATE_MBPS = 1e-12
# A count of this many users gives a feature of 1/2.
_TYPICAL_USERS = 4


class PlacementRule:
    """What a UAV would find at each point of a network's airspace.

    It holds for all plans that keep the stations' powers and the direct users' cells of `start`.
    """

    def __init__(self, start: Solution) -> None:
        network = start.network
        power_w, association = _parts(start.plan)
        # The UAVs of the airspace come last, and all have the same gains and the same limit.
        uav = network.uav_count - 1
        self._first_uav = network.uav_count - network.settings["uav.count"]
        self._uav_w = network.max_power_w["uav"][uav]

        cells = association["user_cell"]
        own_gains = network.bs_user_gains()[cells, np.arange(network.user_count)]
        own_w = own_gains * power_w["bs_slot2"][cells]
        self._is_in_reach = network.uav_user_gains(uav) * self._uav_w > HANDOVER_MARGIN * own_w

        heard_w = network.bs_uav_gains(uav).T * power_w["bs_slot1"]
        cells_on = np.count_nonzero(power_w["bs_slot1"])
        ranking = np.argsort(-heard_w, axis=1, kind="stable")
        self._best_cells = ranking[:, : min(CELLS_TRIED, cells_on)]
        self._backhaul = heard_w.max(axis=1) / (heard_w.sum(axis=1) + network.noise_w)

    def free_points(self, plan: Plan) -> NDArray[np.bool_]:
        """Whether each point is without a UAV."""
        # The locations of listed UAVs count their own candidates, not the airspace.
        taken = plan.locations[self._first_uav :]
        is_free = np.ones(len(self._best_cells), dtype=np.bool_)
        is_free[taken[taken >= 0]] = False
        return is_free

    def plans(self, plan: Plan, uav: int, point: int) -> list[Plan]:
        """The plan with this UAV at this point, once for each cell that is worth a try."""
        is_direct = _parts(plan)[1]["user_uav"] < 0
        users = np.flatnonzero(self._is_in_reach[point] & is_direct)
        if len(users) == 0 or not self.free_points(plan)[point]:
            return []
        return [self._flying(plan, uav, point, cell, users) for cell in self._best_cells[point]]

    def features(self, solution: Solution, share_left: float) -> NDArray[np.float32]:
        """A row of `FEATURES` for each point."""
        association = _parts(solution.plan)[1]
        would_join = self._is_in_reach & (association["user_uav"] < 0)
        users = would_join.sum(axis=1)
        mean_mbps = max(solution.metrics["geomean_user_mbps"], LEAST_RATE_MBPS)
        user_need = mean_mbps / (mean_mbps + solution.user_rate_mbps)
        loads = np.bincount(association["user_cell"], minlength=solution.network.cell_count)
        load = loads[self._best_cells[:, 0]]
        columns = [
            users / (users + _TYPICAL_USERS),
            (would_join * user_need).sum(axis=1) / np.maximum(users, 1),
            self._backhaul,
            load / (load + _TYPICAL_USERS),
            self.free_points(solution.plan),
            np.full(len(users), share_left),
        ]
        return np.column_stack(columns).astype(np.float32)

    def _flying(self, plan: Plan, uav: int, point: int, cell: int, users: Integers) -> Plan:
        changed = Plan(**plan)
        power_w, association = _parts(changed)
        changed.locations[uav] = point
        power_w["uav"][uav] = self._uav_w
        association["uav_cell"][uav] = cell
        association["user_cell"][users] = cell
        association["user_uav"][users] = uav
        return changed


def with_grounded_uavs(plan: Plan, count: int) -> Plan:
    """The plan for a network that has `count` more UAVs, all on the ground."""
    power_w, association = _parts(plan)
    nowhere = np.full(count, -1)
    return Plan(
        plan.subbands,
        np.append(plan.locations, nowhere),
        {**power_w, "uav": np.append(power_w["uav"], np.zeros(count))},
        {**association, "uav_cell": np.append(association["uav_cell"], nowhere)},
    )


def _parts(plan: Plan) -> tuple[dict[str, Floats], dict[str, Integers]]:
    """With free association, a solution's plan has both."""
    assert plan.power_w is not None and plan.association is not None
    return plan.power_w, plan.association
