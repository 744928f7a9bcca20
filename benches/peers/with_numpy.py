"""The fair rate of many plans at once, in vectorised NumPy."""

import numpy as np
from tables import Floats, Integers, Tables


def fair_rates(tables: Tables, genes: Integers) -> Floats:
    """R of each row of `genes`."""
    uavs, _, cells = tables.bs_uav.shape
    bands, places = genes[:, :cells], genes[:, cells:]
    each_uav, each_user = np.arange(uavs), np.arange(len(tables.user_cell))
    shared = (bands[:, :, None] == bands[:, None, :]).astype(np.float64)

    at_uavs = tables.bs_uav[each_uav, places]
    total = 1 + np.einsum("pvk,pvk->pv", at_uavs, shared[:, tables.uav_cell])
    backhaul = np.log2(total / (total - at_uavs[:, each_uav, tables.uav_cell]))

    hears = shared[:, :, tables.user_cell]
    heard = np.einsum("pku,uk->pu", hears, tables.bs_user)
    own = tables.bs_user[each_user, tables.user_cell]
    first = np.log2((1 + heard) / (1 + heard - own))

    from_uavs = tables.uav_user[each_uav, places]
    total = (
        1 + tables.alpha * heard + np.einsum("pvu,pvu->pu", from_uavs, hears[:, tables.uav_cell])
    )
    direct = tables.user_uav < 0
    signal = np.where(direct, tables.alpha * own, from_uavs[:, tables.user_uav, each_user])
    second = np.log2(total / (total - signal))

    bits = np.stack([backhaul.sum(1), first.sum(1), second @ direct, second @ ~direct], axis=1)
    rates: Floats = (bits * tables.mbps_per_bit).min(axis=1)
    return rates
