"""Counts far transmitters, which edits leave out, anew between two rounds of edits.

Far users hear them as a fixed background. In return each server pays, for every watt, the
first-order loss of its far users; without that, the cut-off would make all powers too high.
"""

import math

import numpy as np
from edits import connect, radiate
from gains import from_uavs
from network import Floats, Network
from scoring import mark_users_of, score
from state import State, entry
from tables import Tables


@entry
def add_near(s: State) -> None:
    """Adds the near transmitters to the background, and scores every user."""
    for server in range(len(s.servers)):
        it = s.servers[server]
        for slot in range(2):
            radiate(s, server, slot, it.power_w[slot], False)
        if server < s.stations:
            s.slot1_w[it.subband, server] = it.power_w[0]
        else:
            connect(s, server)
        mark_users_of(s, server)
    s.tally[0].score_count = 0
    score(s)


def marginal_loss(s: State) -> Floats:
    """What the value loses for one more unit of interference, as [slot, sub-band, user].

    It reads the links that `add_near` has just laid out.
    """
    count = len(s.users)
    user, links = s.stale[:count], s.links[:, :count]
    signal, rest = links[[0, 2]], np.maximum(links[[1, 3]], 1)
    share_mhz = s.slot_mhz[:, None] / np.abs(links[[4, 5]])
    loss = share_mhz * signal / (rest * (rest + signal) * np.exp2(links[6]) * math.log(2) ** 2)
    # A relayed user does not listen in slot 1, and minds slot 2 only if that is its weaker hop.
    hop_mbps = share_mhz * np.log2(1 + signal / rest)
    relayed = links[4] < 0
    loss[0, relayed] = 0
    loss[1, relayed & (hop_mbps[0] < hop_mbps[1])] = 0
    by_subband = np.zeros(s.heard.shape, np.float32)
    by_subband[:, s.servers["subband"][s.users["server"][user]], user] = loss
    return by_subband


def refresh(s: State, network: Network, tables: Tables) -> None:
    servers, stations = s.servers, s.stations
    uav_m = s.point_m[servers["source"][stations:] - stations]
    far_access = from_uavs(network, uav_m[:, None], network.user_m.astype(np.float32, order="F"))
    far_access[s.access.T > 0] = 0
    power_w = np.zeros(s.far_price.shape, np.float32)
    power_w[:, servers["subband"], np.arange(len(servers))] = servers["power_w"].T
    rows = list(np.ndindex(2, network.subbands))
    for row in rows:
        ground = tables.far_gain @ power_w[row][:stations]
        s.heard[row] = 1 + ground + power_w[row][stations:] @ far_access
    add_near(s)
    loss = marginal_loss(s)
    for row in rows:
        s.far_price[row] = np.append(loss[row] @ tables.far_gain, far_access @ loss[row])
