"""The annealer's random edits, and the loop that keeps or undoes them."""

import math
from typing import NamedTuple

import numpy as np
from choices import choose, offer, release
from edits import SERVER, aim, set_place, set_power, set_server, set_subband, undo
from scoring import log2, score
from state import MOST_POLISH, NONE, State, entry, inline, kernel


class Tuning(NamedTuple):
    """Temperatures are in units of the value. `user` to `uav_move` weigh the kinds of edit."""

    first_temperature: float = 0.25
    last_temperature: float = 0.015
    user: float = 1.0
    power: float = 0.7
    flip: float = 0.2
    subband: float = 0.12
    uav_tune: float = 0.3
    uav_move: float = 0.12
    # Edits of a UAV's place or of a sub-band mostly lose at first, so they are this much hotter.
    heat: float = 10.0
    choose_share: float = 0.2  # of power edits, that let users choose again
    extreme_share: float = 0.3  # of power edits, that go to a limit or anywhere between
    power_step: float = 0.7  # in the natural logarithm of a power
    jump_share: float = 0.4  # of a UAV's moves, that go anywhere
    cell_draws: int = 8  # the most cells that a move compares
    polish: int = 20  # edits that follow a promising move of a UAV
    polish_within: float = 5.0  # the most that a promising move loses


@inline
def chance(probability: float) -> bool:
    return np.random.random() < probability


@inline
def below(count: int) -> int:
    return int(np.random.random() * count)


@inline
def early(count: int) -> int:
    """An index into a ranked list, most often near its front."""
    return int(np.random.random() * np.random.random() * count)


@inline
def factor(step: float) -> float:
    """Around 1. Small steps are the most common, since they do the fine tuning."""
    return math.exp(step * (2 * np.random.random() - 1) * np.random.random() * 2)


@kernel
def any_user_of(s: State, server: int) -> int:
    user = s.servers[server].first
    for _ in range(below(s.servers[server].users)):
        user = s.users[user].next
    return int(user)


@kernel
def move_user(s: State, user: int) -> None:
    rank = early(min(6, s.user_station.shape[1]))
    if s.user_station[user, rank] == s.users[user].server:
        rank = (rank + 1) % s.user_station.shape[1]
    server, gain = np.int64(s.user_station[user, rank]), np.float64(s.user_gain[user, rank])
    if server == s.users[user].server:
        return
    it = s.servers[server]
    if it.users == 0 and chance(0.5):
        slot = below(2)
        set_power(s, server, slot, it.most_w[slot] * np.random.random())
    other = any_user_of(s, server) if chance(0.25) else NONE
    set_server(s, user, server, gain)
    if other != NONE:
        choose(s, other, True)


@kernel
def change_power(s: State, station: int, tuning: Tuning) -> None:
    it, slot, count = s.servers[station], below(2), s.tally[0].change_count
    old_w = it.power_w[slot]
    if chance(tuning.extreme_share):
        set_power(s, station, slot, it.most_w[slot] * (2 * np.random.random() - 0.5))
    else:
        scale = factor(tuning.power_step)
        set_power(s, station, slot, old_w * scale)
        if chance(0.2):
            set_power(s, station, 1 - slot, it.power_w[1 - slot] * scale)
    if s.tally[0].change_count > count and chance(tuning.choose_share):
        if it.power_w[slot] > old_w:
            offer(s, station, 1.0)
        else:
            release(s, station, False)


@kernel
def swap_slots(s: State, station: int) -> None:
    it = s.servers[station]
    slot1_w, slot2_w, alpha = it.power_w[0], it.power_w[1], it.most_w[1] / it.most_w[0]
    set_power(s, station, 0, slot2_w / alpha)
    set_power(s, station, 1, slot1_w * alpha)


@kernel
def flip(s: State, user: int) -> None:
    """Neighbours take turns at being loud, so one of them can seldom change its turn alone."""
    for rank in range(min(1 + below(3), s.user_station.shape[1])):
        swap_slots(s, np.int64(s.user_station[user, rank]))


@kernel
def change_subband(s: State, user: int) -> None:
    """The user's strongest station takes another sub-band, or trades it with a neighbour."""
    subbands, stations = s.heard.shape[1], s.user_station[user]
    cell, other = np.int64(stations[0]), np.int64(stations[early(min(8, len(stations)))])
    old, others = np.int64(s.servers[cell].subband), np.int64(s.servers[other].subband)
    if old == others:
        set_subband(s, cell, (old + 1 + below(subbands - 1)) % subbands)
    else:
        set_subband(s, cell, others)
        set_subband(s, other, old)
    if chance(0.5):
        release(s, cell, False)
        offer(s, cell, 1.0)


@kernel
def pick_cell(s: State, uav: int, point: int, draws: int, may_stay: bool) -> int:
    """The cell with the most backhaul to spare, of a few drawn from the point's strongest."""
    it = s.servers[uav]
    best, most = np.int64(it.cell), -1.0
    for draw in range(draws + may_stay):
        cell = np.int64(s.point_cell[point, below(s.point_cell.shape[1])])
        if draw == draws:
            cell = np.int64(it.cell)
        elif cell == it.cell and not may_stay:
            continue
        gain, heard = aim(s, point, cell, s.trial_beam)
        station = s.servers[cell]
        others = station.cell_users - (it.users if cell == it.cell else 0)
        spare = log2(1 + gain * station.most_w[0] / heard) / (others + max(it.users, 6))
        if spare > most:
            best, most = cell, spare
    return int(best)


@kernel
def tune_uav(s: State, uav: int) -> None:
    """Changes its power, its station's power, or whether it serves one user."""
    it, kind = s.servers[uav], np.random.random()
    if it.users == 0:
        return
    if kind < 0.3:
        set_power(s, uav, 1, it.power_w[1] * factor(0.8))
        if chance(0.3):
            release(s, uav, False)
            offer(s, uav, factor(0.3))
    elif kind < 0.45:
        scale = factor(1.0)
        set_power(s, np.int64(it.cell), 0, s.servers[it.cell].power_w[0] * scale)
        if chance(0.5):
            set_power(s, uav, 1, it.power_w[1] * scale)
    elif kind < 0.55:
        user = any_user_of(s, np.int64(it.cell))
        if user != NONE:
            choose(s, user, True)
    else:
        first = np.int64(s.near_start[it.source])
        if first == s.offer_end[it.source]:
            return
        link = first + below(s.offer_end[it.source] - first)
        user = np.int64(s.near_user[link])
        if s.users[user].server == uav:
            choose(s, user, True)
        else:
            other = any_user_of(s, uav) if chance(0.25) else NONE
            set_server(s, user, uav, np.float64(s.near_gain[link]))
            if other != NONE:
                choose(s, other, True)


@kernel
def is_free(s: State, source: int) -> bool:
    taken = False
    for uav in range(s.stations, len(s.servers)):
        taken |= s.servers[uav].source == source
    return not taken


@kernel
def move_uav(s: State, uav: int, tuning: Tuning) -> None:
    """Changes its cell, or its point and with that its cell, its power and its users."""
    it, draws = s.servers[uav], 1 + below(tuning.cell_draws)
    point, old_cell = it.source - s.stations, it.cell
    jumps = it.users == 0 or chance(tuning.jump_share)
    stays = not jumps and chance(0.3)
    if jumps and chance(0.25):
        point = below(len(s.point_m))
    elif jumps:
        user, other = below(len(s.users)), below(len(s.users))
        weaker = user if s.users[user].log_rate < s.users[other].log_rate else other
        point = s.user_point[weaker, below(s.user_point.shape[1])]
    elif not stays:
        point = s.point_point[point, below(s.point_point.shape[1])]
    if not stays and not is_free(s, s.stations + point):
        return
    if jumps:
        set_power(s, uav, 1, 0.0)
        release(s, uav, True)
    cell = pick_cell(s, uav, point, 1 + below(3) if stays else draws, not stays)
    set_place(s, uav, s.stations + point, cell)
    if cell != old_cell and chance(0.7):
        set_power(s, cell, 0, s.servers[cell].most_w[0])
    if jumps:
        set_power(s, uav, 1, it.most_w[1] * math.exp(-3.5 * np.random.random()))
    elif not stays:
        set_power(s, uav, 1, it.power_w[1] * factor(0.7))
    release(s, uav, False)
    offer(s, uav, factor(0.3))
    if cell != old_cell:
        release(s, cell, False)
        offer(s, np.int64(old_cell), 1.0)


@kernel
def finish(s: State, first_change: int) -> None:
    """Scores an edit, once the servers that it has left idle are as quiet as they may be."""
    for index in range(first_change, s.tally[0].change_count):
        change = s.changes[index]
        server = np.int64(change.old if change.kind == SERVER else change.who)
        if s.servers[server].users == 0:
            set_power(s, server, 1, 0.0)
            if server < s.stations and s.servers[server].cell_users == 0:
                set_power(s, server, 0, 0.0)
    score(s)


@kernel
def polish(s: State, uav: int, edits: int) -> None:
    """Tunes a UAV that has just moved, since it competes with one that was tuned for long."""
    tally = s.tally[0]
    for _ in range(min(edits, MOST_POLISH)):
        change_count, score_count, value = tally.change_count, tally.score_count, tally.value
        tune_uav(s, uav)
        finish(s, change_count)
        if tally.value < value:
            undo(s, change_count, score_count, value)


@kernel
def take_steps(s: State, steps: int, temperature: float, tuning: Tuning) -> None:
    uavs = len(s.servers) - s.stations
    to_power = tuning.user + tuning.power
    to_flip = to_power + tuning.flip
    to_subband = to_flip + tuning.subband * (s.heard.shape[1] > 1)
    to_tune = to_subband + tuning.uav_tune * (uavs > 0)
    total = to_tune + tuning.uav_move * (uavs > 0)
    for _ in range(steps):
        s.tally[0].change_count = s.tally[0].score_count = 0
        value, kind, heat = s.tally[0].value, np.random.random() * total, 1.0
        moved = NONE
        if kind < tuning.user:
            move_user(s, below(len(s.users)))
        elif kind < to_power:
            change_power(s, below(s.stations), tuning)
        elif kind < to_flip:
            flip(s, below(len(s.users)))
        elif kind < to_subband:
            change_subband(s, below(len(s.users)))
            heat = tuning.heat
        elif kind < to_tune:
            tune_uav(s, s.stations + below(uavs))
        else:
            moved, heat = s.stations + below(uavs), tuning.heat
            move_uav(s, moved, tuning)
        if s.tally[0].change_count == 0:
            continue
        finish(s, 0)
        least = value + heat * temperature * math.log(1 - np.random.random())
        if moved != NONE and least - tuning.polish_within < s.tally[0].value < least:
            polish(s, moved, tuning.polish)
        if s.tally[0].value < least:
            undo(s, 0, 0, value)


@entry
def anneal(s: State, steps: int, temperature: float, tuning: Tuning) -> None:
    take_steps(s, steps, temperature, tuning)
