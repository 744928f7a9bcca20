"""Simulated annealing on the geometric mean of the users' end-to-end rates."""

import time
from statistics import mean
from typing import Any

import numpy as np
from background import refresh
from edits import join, put_access
from moves import Tuning, anneal
from network import Network, read
from rates import geomean_mbps
from state import State, allocate, entry
from tables import Tables, tabulate

# A round has one temperature and one background, and at least this many steps for each user.
ROUND_STEPS_PER_USER = 20
FEWEST_ROUNDS, MOST_ROUNDS = 10, 300
FIRST_STEPS = 50_000
TUNING = Tuning()


@entry
def start(s: State, seed: int) -> None:
    np.random.seed(seed)
    for user in range(len(s.users)):
        join(s, user, s.user_station[user, 0], s.user_gain[user, 0])
    for uav in range(s.stations, len(s.servers)):
        put_access(s, uav, uav)


def search(network: Network, tables: Tables, steps: int, seed: int, tuning: Tuning) -> State:
    state = allocate(network, tables)
    start(state, seed)
    rounds = steps // (ROUND_STEPS_PER_USER * len(network.user_m))
    rounds = min(max(rounds, FEWEST_ROUNDS), MOST_ROUNDS)
    temperatures = np.geomspace(tuning.first_temperature, tuning.last_temperature, rounds)
    temperatures[-max(rounds // 25, 1) :] = 0
    for index, temperature in enumerate(temperatures):
        refresh(state, network, tables)
        anneal(state, (steps + index) // rounds, temperature, tuning)
    return state


def plan_file(network: Network, state: State) -> dict[str, Any]:
    stations, uavs = state.servers[: state.stations], state.servers[state.stations :]
    server = state.users["server"].astype(int)

    def with_those_off(values: Any) -> list[Any]:
        every = np.zeros(network.file_stations, values.dtype)
        every[network.file_index] = values
        return every.tolist()

    def if_flying(values: Any) -> list[int | None]:
        return [int(v) if users else None for v, users in zip(values, uavs["users"], strict=True)]

    return {
        "format": 2,
        "subbands": with_those_off(stations["subband"]),
        "locations": if_flying(uavs["source"] - len(stations)),
        "power_w": {
            "bs_slot1": with_those_off(stations["power_w"][:, 0]),
            "bs_slot2": with_those_off(stations["power_w"][:, 1]),
            "uav": np.where(uavs["users"] > 0, uavs["power_w"][:, 1], 0).tolist(),
        },
        "association": {
            "user_cell": network.file_index[state.servers["cell"][server]].tolist(),
            "user_uav": [uav if uav >= 0 else None for uav in (server - len(stations)).tolist()],
            "uav_cell": if_flying(network.file_index[uavs["cell"]]),
        },
    }


def run(network: Network, is_dense: bool, steps: int, seed: int) -> dict[str, Any]:
    begin = time.process_time()
    state = search(network, tabulate(network, is_dense), steps, seed, TUNING)
    seconds = time.process_time() - begin
    plan = plan_file(network, state)
    return {"seconds": seconds, "plan": plan, "geomean_mbps": geomean_mbps(network, plan)}


def measure(
    file: dict[str, Any], is_dense: bool, target_mbps: float, seeds: int, most_seconds: float
) -> list[dict[str, Any]]:
    """Doubles the steps until the seeds' mean rate reaches the target, or the runs get too long."""
    network = read(file)
    # Compiles every kernel, on a part that is quick to tabulate.
    part = network._replace(user_m=network.user_m[:8], point_m=network.point_m[: network.uavs])
    run(part, is_dense, 0, 0)
    steps = FIRST_STEPS
    while True:
        runs = [run(network, is_dense, steps, seed) for seed in range(1, seeds + 1)]
        if mean(it["geomean_mbps"] for it in runs) >= target_mbps:
            return runs
        if runs[0]["seconds"] >= most_seconds:
            return runs
        steps *= 2
