"""The value of a plan file, in double precision and with every interferer counted."""

from typing import Any

import numpy as np
from gains import backhaul_beam, from_stations, from_uavs, uma_av_db, uma_db
from network import Floats, Integers, Network


def bits_per_hz(snr: Floats, server: Integers, subband: Integers) -> Floats:
    """`snr` is [receiver, transmitter], and `subband` is that of each transmitter."""
    others = subband == subband[server, None]
    receivers = np.arange(len(server))
    others[receivers, server] = False
    return np.log2(1 + snr[receivers, server] / (1 + snr.sum(axis=1, where=others)))


def geomean_mbps(network: Network, plan: dict[str, Any]) -> float:
    on, association, power_w = network.file_index, plan["association"], plan["power_w"]
    flying = [uav for uav, point in enumerate(plan["locations"]) if point is not None]
    uav_m = network.point_m[[plan["locations"][uav] for uav in flying]]
    uav_cell = np.searchsorted(on, [association["uav_cell"][uav] for uav in flying])
    cell = np.searchsorted(on, association["user_cell"])
    relay = np.array([-1 if uav is None else flying.index(uav) for uav in association["user_uav"]])
    relayed = relay >= 0
    server = np.where(relayed, len(on) + relay, cell)
    subband = np.array(plan["subbands"])[on]
    slot1_w, slot2_w = np.array(power_w["bs_slot1"])[on], np.array(power_w["bs_slot2"])[on]

    ground = from_stations(network, network.user_m, uma_db)
    backhaul = from_stations(network, uav_m, uma_av_db)
    for uav, own in enumerate(uav_cell):
        backhaul[uav] *= backhaul_beam(network, uav_m[uav], own)
    access = from_uavs(network, uav_m, network.user_m[:, None])

    slot1_bits = bits_per_hz(ground * slot1_w, cell, subband)
    slot1_bits[relayed] = bits_per_hz(backhaul * slot1_w, uav_cell, subband)[relay[relayed]]
    slot2_snr = np.hstack([ground * slot2_w, access * np.array(power_w["uav"])[flying]])
    slot2_bits = bits_per_hz(slot2_snr, server, np.append(subband, subband[uav_cell]))
    slot1_mbps = network.slot_mhz[0] * slot1_bits / np.bincount(cell)[cell]
    slot2_mbps = network.slot_mhz[1] * slot2_bits / np.bincount(server)[server]
    rate_mbps = np.where(relayed, np.minimum(slot1_mbps, slot2_mbps), slot1_mbps + slot2_mbps)
    return float(np.exp(np.log(rate_mbps).mean()))
