"""Quick guesses at the best server for a user. Edits propose with them, and the score decides."""

import numpy as np
from edits import set_server
from scoring import log2
from state import NONE, State, inline, kernel

STATION_CHOICES = 4


@inline
def worth(s: State, user: int, server: int, gain: float) -> float:
    """The user's rate from this server, times roughly what that leaves of the others' rates."""
    it, own = s.servers[server], s.users[user].server
    station = s.servers[it.cell]
    others = it.users - (own == server)
    cell_others = station.cell_users - (s.servers[own].cell == it.cell)
    signal = gain * it.power_w[1]
    bits = log2(1 + signal / max(s.heard[1, it.subband, user] - signal, 1.0))
    second = s.slot_mhz[1] * bits / (others + 1)
    if server < s.stations:
        signal = gain * it.power_w[0]
        bits = log2(1 + signal / max(s.heard[0, it.subband, user] - signal, 1.0))
        first = s.slot_mhz[0] * bits / (cell_others + 1)
        return first * s.crowding[cell_others] + second * s.crowding[others]
    bits = log2(1 + it.backhaul_gain * station.power_w[0] / max(it.backhaul_heard, 1.0))
    first = s.slot_mhz[0] * bits / (cell_others + 1)
    return min(first, second) * s.crowding[cell_others]


@kernel
def choose(s: State, user: int, must_leave: bool) -> None:
    own = np.int64(s.users[user].server)
    best, best_gain = own, 0.0
    most = -1.0 if must_leave else worth(s, user, own, s.users[user].gain)
    choices = min(STATION_CHOICES, s.user_station.shape[1])
    for choice in range(choices + s.access.shape[1]):
        if choice < choices:
            server, gain = s.user_station[user, choice], s.user_gain[user, choice]
        else:
            server, gain = s.stations + choice - choices, s.access[user, choice - choices]
        if gain > 0 and server != own:
            value = worth(s, user, server, gain)
            if value > most:
                best, best_gain, most = server, gain, value
    if best != own:
        set_server(s, user, best, best_gain)


@kernel
def release(s: State, server: int, must_leave: bool) -> None:
    """Lets the server's users choose again."""
    user = np.int64(s.servers[server].first)
    while user != NONE:
        following = s.users[user].next
        choose(s, user, must_leave)
        user = following


@kernel
def offer(s: State, server: int, appeal: float) -> None:
    """Takes the users around the server who gain by it, with its worth times `appeal`."""
    source = s.servers[server].source
    for link in range(s.near_start[source], s.offer_end[source]):
        user, gain = np.int64(s.near_user[link]), np.float64(s.near_gain[link])
        own = s.users[user].server
        if own == server:
            continue
        if appeal * worth(s, user, server, gain) > worth(s, user, own, s.users[user].gain):
            set_server(s, user, server, gain)
