"""Scores the users that an edit has made stale."""

import numpy as np
from state import NONE, State, inline, kernel

ONE = np.float32(1)
LEAST_MBPS = np.float32(1e-9)
ROOT_HALF_BITS = 0x3F3504F3
# 2 atanh(t) / ln 2, as a series in t.
C1, C3, C5, C7 = (np.float32(2 / np.log(2) / power) for power in (1, 3, 5, 7))
LANES = 16


@inline
def log2(x: np.float32 | float) -> np.float32:
    """Good to single precision. Unlike the library's, it lets a loop use vector instructions."""
    bits = np.float32(x).view(np.int32)
    exponent = np.int32(bits - ROOT_HALF_BITS) >> 23
    mantissa = np.int32(bits - (exponent << 23)).view(np.float32)
    t = (mantissa - ONE) / (mantissa + ONE)
    square = t * t
    return np.float32(np.int32(exponent)) + t * (C1 + square * (C3 + square * (C5 + square * C7)))


@inline
def mark_users_of(s: State, server: int) -> None:
    users, stale, count = s.users, s.stale, s.tally[0].stale_count
    user = s.servers[server].first
    while user != NONE:
        stale[count] = user
        count += 1 - users[user].is_stale
        users[user].is_stale = 1
        user = users[user].next
    s.tally[0].stale_count = count


@kernel
def mark_cell(s: State, cell: int) -> None:
    servers = s.servers
    mark_users_of(s, cell)
    if servers[cell].cell_users != servers[cell].users:
        for uav in range(s.stations, len(servers)):
            if servers[uav].cell == cell:
                mark_users_of(s, uav)


@inline
def gather_links(s: State) -> None:
    """Lays out each stale user's two hops in rows, for `log_rates`."""
    users, servers, heard, links, stale = s.users, s.servers, s.heard, s.links, s.stale
    stations = s.stations
    for index in range(s.tally[0].stale_count):
        user = stale[index]
        gain, server = users[user].gain, servers[users[user].server]
        station = servers[server.cell]
        if users[user].server < stations:
            signal = gain * station.power_w[0]
            rest = heard[0, server.subband, user] - signal
            links[4, index] = station.cell_users
        else:
            signal, rest = server.backhaul_gain * station.power_w[0], server.backhaul_heard
            # The sign tells a relayed user.
            links[4, index] = -station.cell_users
        links[0, index], links[1, index] = signal, rest
        signal = gain * server.power_w[1]
        links[2, index], links[3, index] = signal, heard[1, server.subband, user] - signal
        links[5, index] = server.users


@inline
def log_rates(s: State) -> None:
    """Writes log2 of each rate into the last row of the links."""
    links, slot1_mhz, slot2_mhz = s.links, s.slot_mhz[0], s.slot_mhz[1]
    signal1, rest1, signal2, rest2 = links[0], links[1], links[2], links[3]
    cell_users, server_users = links[4], links[5]
    # Whole vectors cost less than a scalar tail.
    for index in range((s.tally[0].stale_count + LANES - 1) // LANES * LANES):
        bits1 = log2(ONE + signal1[index] / max(rest1[index], ONE))
        bits2 = log2(ONE + signal2[index] / max(rest2[index], ONE))
        first = slot1_mhz * bits1 / max(abs(cell_users[index]), ONE)
        second = slot2_mhz * bits2 / max(server_users[index], ONE)
        rate_mbps = first + second if cell_users[index] > 0 else min(first, second)
        links[6, index] = log2(max(rate_mbps, LEAST_MBPS))


@kernel
def score(s: State) -> None:
    """Brings the value up to date, and keeps the old scores for `undo`."""
    gather_links(s)
    log_rates(s)
    users, stale, scores, fresh = s.users, s.stale, s.scores[s.tally[0].score_count :], s.links[6]
    gained = 0.0
    for index in range(s.tally[0].stale_count):
        user = users[stale[index]]
        scores[index].user, scores[index].log_rate = stale[index], user.log_rate
        gained += fresh[index] - user.log_rate
        user.log_rate, user.is_stale = fresh[index], 0
    s.tally[0].value += gained
    s.tally[0].score_count += s.tally[0].stale_count
    s.tally[0].stale_count = 0
