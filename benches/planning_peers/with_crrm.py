"""Every user's SINR from the simulator CRRM, for isotropic cells under the channel `macro`.

CRRM's power law is that channel but for a constant factor, which the transmit power takes up.
"""

import gc
import math
import statistics
import time
from typing import Any

import CRRM
import numpy as np
from network import need, positions_m

MACRO_AT_1_M_DB, MACRO_EXPONENT = 15.3, 3.76
# CRRM gives a cell of one sector this gain in every direction.
ANTENNA_DBI = 8.0


def check(file: dict[str, Any]) -> None:
    channel, stations = file.get("channel", {}), file["base_stations"]
    need(channel.get("ground") == "macro", "channel.ground = macro")
    need(not channel.get("shadowing"), "no shadowing")
    need(file.get("radio", {}).get("subbands") == 1, "radio.subbands = 1")
    need(not file["radio"].get("ignore_slot1_interference"), "interference in slot 1")
    need("noise_dbm_per_hz" in file["radio"], "radio.noise_dbm_per_hz")
    need(isinstance(file.get("power", {}).get("cell_w"), int | float), "power.cell_w")
    need(not file.get("uavs"), "a network without UAVs")
    plain = all(station.keys() <= {"name", "position"} for station in stations)
    need(plain, "isotropic stations that are on, with no limits of their own")


def measure(file: dict[str, Any], repeats: int) -> dict[str, Any]:
    need(repeats > 0, "at least one repeat")
    check(file)
    radio = file["radio"]
    station_m, user_m = positions_m(file["base_stations"]), positions_m(file["users"])
    free_space_at_1_m_db = 20 * math.log10(4 * math.pi * radio["carrier_ghz"] / 0.3)
    offset_db = free_space_at_1_m_db - MACRO_AT_1_M_DB - ANTENNA_DBI
    seconds = []
    for _ in range(repeats):
        begin = time.process_time()
        parameters = CRRM.Parameters(
            cell_locations=station_m,
            ue_initial_locations=user_m,
            pathloss_model_name="power-law",
            pathloss_exponent=MACRO_EXPONENT,
            fc_GHz=radio["carrier_ghz"],
            bw_MHz=radio["bandwidth_hz"] / 1e6,
            σ2=10 ** (radio["noise_dbm_per_hz"] / 10 - 3),
            p_W=file["power"]["cell_w"] * 10 ** (offset_db / 10),
        )
        simulator = CRRM.Simulator(parameters)
        # The simulator's own `update` would go on to throughputs.
        simulator.sinr.update()
        seconds.append(time.process_time() - begin)
        sinr = simulator.sinr.data[:, 0]
        # Its nodes refer to each other, so their arrays would pile up.
        del simulator
        gc.collect()
    return {"seconds": statistics.median(seconds), "sinr_db": (10 * np.log10(sinr)).tolist()}
