"""The four changes of which every edit is made, and their undoing.

A `set_` function makes a change and records it. The others only keep the running sums right, and
`mark` says whether the users that they touch become stale; undoing restores their scores instead.
"""

import numpy as np
from network import Floats
from scoring import mark_cell, mark_users_of
from state import NONE, State, inline, kernel

SERVER, POWER, PLACE, SUBBAND = range(4)
# A UAV follows the stations that can have this share of its interference.
BACKHAUL_CUTOFF = 0.005


@kernel
def radiate(s: State, server: int, slot: int, more_w: float, mark: bool) -> None:
    """Adds to what the server's near receivers hear, and charges for the far ones."""
    if more_w == 0:
        return
    servers, users, near_user, near_gain = s.servers, s.users, s.near_user, s.near_gain
    source, subband = servers[server].source, servers[server].subband
    heard, stale, count = s.heard[slot, subband], s.stale, s.tally[0].stale_count
    one_band = s.heard.shape[1] == 1
    for link in range(s.near_start[source], s.near_start[source + 1]):
        user = near_user[link]
        heard[user] += more_w * near_gain[link]
        if mark and (one_band or servers[users[user].server].subband == subband):
            stale[count] = user
            count += 1 - users[user].is_stale
            users[user].is_stale = 1
    s.tally[0].stale_count = count
    s.tally[0].value -= more_w * s.far_price[slot, subband, server]
    if slot == 0:
        backhaul, stations, most_w = s.backhaul, s.stations, servers[server].most_w[0]
        for uav in range(stations, len(servers)):
            gain = backhaul[uav - stations, server]
            if gain * most_w > servers[uav].backhaul_cutoff and servers[uav].subband == subband:
                servers[uav].backhaul_heard += more_w * gain
                if mark:
                    mark_users_of(s, uav)


@kernel
def aim(s: State, point: int, cell: int, through_beam: Floats) -> tuple[float, float]:
    """The gain from `cell` to a UAV at `point`, and all else that it hears. Fills the array."""
    x_m, y_m, z_m = s.station_m[0], s.station_m[1], s.station_m[2]
    at_x, at_y, at_z = s.point_m[point, 0], s.point_m[point, 1], s.point_m[point, 2]
    axis_x, axis_y, axis_z = x_m[cell] - at_x, y_m[cell] - at_y, z_m[cell] - at_z
    edge = s.beam_cosine * s.beam_cosine * (axis_x * axis_x + axis_y * axis_y + axis_z * axis_z)
    gain, main_lobe, side_lobe = s.point_gain[point], s.main_lobe, s.side_lobe
    for station in range(len(gain)):
        east, north, up = x_m[station] - at_x, y_m[station] - at_y, z_m[station] - at_z
        along = east * axis_x + north * axis_y + up * axis_z
        inside = along * abs(along) >= edge * (east * east + north * north + up * up)
        through_beam[station] = gain[station] * (main_lobe if inside else side_lobe)
    through_beam[cell] = 0
    heard, power_w = np.float32(1), s.slot1_w[s.servers[cell].subband]
    for station in range(len(gain)):
        heard += through_beam[station] * power_w[station]
    return gain[cell] * main_lobe, float(heard)


@kernel
def connect(s: State, uav: int) -> None:
    it = s.servers[uav]
    gain, heard = aim(s, it.source - s.stations, it.cell, s.backhaul[uav - s.stations])
    it.backhaul_gain, it.backhaul_heard, it.backhaul_cutoff = gain, heard, BACKHAUL_CUTOFF * heard


@inline
def join(s: State, user: int, server: int, gain: float) -> None:
    users, it = s.users, s.servers[server]
    users[user].server, users[user].gain = server, gain
    users[user].previous, users[user].next = NONE, it.first
    if it.first != NONE:
        users[it.first].previous = user
    it.first = user
    it.users += 1
    s.servers[it.cell].cell_users += 1


@inline
def leave(s: State, user: int) -> None:
    users = s.users
    it, before, after = s.servers[users[user].server], users[user].previous, users[user].next
    if before == NONE:
        it.first = after
    else:
        users[before].next = after
    if after != NONE:
        users[after].previous = before
    it.users -= 1
    s.servers[it.cell].cell_users -= 1


@kernel
def put_power(s: State, server: int, slot: int, power_w: float, mark: bool) -> None:
    it = s.servers[server]
    radiate(s, server, slot, power_w - it.power_w[slot], mark)
    it.power_w[slot] = power_w
    if slot == 0:
        s.slot1_w[it.subband, server] = power_w
        if mark and it.cell_users != it.users:
            mark_cell(s, server)


@kernel
def put_access(s: State, uav: int, source: int) -> None:
    it, access, column = s.servers[uav], s.access, uav - s.stations
    for link in range(s.near_start[it.source], s.near_start[it.source + 1]):
        access[s.near_user[link], column] = 0
    it.source = source
    for link in range(s.near_start[source], s.near_start[source + 1]):
        access[s.near_user[link], column] = s.near_gain[link]
    user = it.first
    while user != NONE:
        s.users[user].gain = access[user, column]
        user = s.users[user].next


@kernel
def put_place(s: State, uav: int, source: int, cell: int, mark: bool) -> None:
    it, servers = s.servers[uav], s.servers
    if mark:
        mark_cell(s, np.int64(it.cell))
    if source != it.source or servers[cell].subband != it.subband:
        radiate(s, uav, 1, -it.power_w[1], mark)
        put_access(s, uav, source)
        it.subband = servers[cell].subband
        radiate(s, uav, 1, it.power_w[1], mark)
    servers[it.cell].cell_users -= it.users
    servers[cell].cell_users += it.users
    it.cell = cell
    connect(s, uav)
    if mark:
        mark_cell(s, cell)


@kernel
def put_subband(s: State, cell: int, subband: int, mark: bool) -> None:
    it = s.servers[cell]
    for slot in range(2):
        radiate(s, cell, slot, -it.power_w[slot], mark)
    s.slot1_w[it.subband, cell] = 0
    it.subband = subband
    s.slot1_w[subband, cell] = it.power_w[0]
    for slot in range(2):
        radiate(s, cell, slot, it.power_w[slot], mark)
    for uav in range(s.stations, len(s.servers)):
        if s.servers[uav].cell == cell:
            put_place(s, uav, np.int64(s.servers[uav].source), cell, mark)


@inline
def record(s: State, kind: int, who: int, old: int, value: float) -> None:
    change = s.changes[s.tally[0].change_count]
    change.kind, change.who, change.old, change.value = kind, who, old, value
    s.tally[0].change_count += 1


@kernel
def set_server(s: State, user: int, server: int, gain: float) -> None:
    old = s.users[user].server
    record(s, SERVER, user, old, s.users[user].gain)
    leave(s, user)
    join(s, user, server, gain)
    mark_cell(s, np.int64(s.servers[old].cell))
    mark_cell(s, np.int64(s.servers[server].cell))


@kernel
def set_power(s: State, server: int, slot: int, power_w: float) -> None:
    """Keeps to the server's limits."""
    it = s.servers[server]
    power_w = min(max(power_w, it.least_w[slot]), it.most_w[slot])
    if power_w != it.power_w[slot]:
        record(s, POWER, server, slot, it.power_w[slot])
        put_power(s, server, slot, power_w, True)


@kernel
def set_place(s: State, uav: int, source: int, cell: int) -> None:
    record(s, PLACE, uav, s.servers[uav].source, s.servers[uav].cell)
    put_place(s, uav, source, cell, True)


@kernel
def set_subband(s: State, cell: int, subband: int) -> None:
    record(s, SUBBAND, cell, s.servers[cell].subband, 0.0)
    put_subband(s, cell, subband, True)


@kernel
def undo(s: State, change_count: int, score_count: int, value: float) -> None:
    """Goes back to when the state had these counts and this value. No user may be stale."""
    tally = s.tally[0]
    for index in range(tally.change_count - 1, change_count - 1, -1):
        change = s.changes[index]
        who, old = np.int64(change.who), np.int64(change.old)
        if change.kind == SERVER:
            leave(s, who)
            join(s, who, old, change.value)
        elif change.kind == POWER:
            put_power(s, who, old, change.value, False)
        elif change.kind == PLACE:
            put_place(s, who, old, int(change.value), False)
        else:
            put_subband(s, who, old, False)
    users, scores = s.users, s.scores
    for index in range(tally.score_count - 1, score_count - 1, -1):
        users[scores[index].user].log_rate = scores[index].log_rate
    tally.change_count, tally.score_count, tally.value = change_count, score_count, value
