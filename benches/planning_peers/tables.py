"""The gains and neighbour lists that the annealer computes before it searches.

A *source* is a station, or after those a point of the airspace. Its *near* users are the ones that
its edits score again.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from gains import CHUNK, from_stations, from_uavs, uma_av_db, uma_db
from network import Floats, Integers, Network
from numpy.typing import NDArray
from scipy.spatial import KDTree

# A user is near this many of its strongest stations for each sub-band.
NEAR_STATIONS = 6
# A station offers itself to the users who have it among this many strongest.
OFFER_RANK = 3
# A point is near the users within this distance of its beam, and offers itself to those in it.
NEAR_MARGIN_M = 300.0
# Where users are sparse, side lobes serve them too, so each set has at least this many.
NEAR_USERS, OFFER_USERS = 32, 8
BACKHAUL_CELLS = 12
NEIGHBOUR_POINTS = 18


class Tables(NamedTuple):
    near_start: Integers  # [source + 1], into the next two
    near_user: Integers
    near_gain: Floats
    offer_end: Integers  # [source]: its near users up to here may want it as their server
    far_gain: Floats  # [user, station], and 0 where they are near
    user_station: Integers  # [user, rank], the strongest first
    user_gain: Floats  # [user, rank]
    user_point: Integers  # [user, rank], the nearest first
    point_gain: Floats  # [point, station], without the backhaul beam
    point_cell: Integers  # [point, rank], the strongest first
    point_point: Integers  # [point, rank], the nearest first


def strongest(gain: Floats, most_w: Floats, count: int) -> Integers:
    count = min(count, len(most_w))
    best = np.empty((len(gain), count), dtype=np.int32)
    rows = CHUNK // len(most_w) + 1
    for first in range(0, len(gain), rows):
        weakness = gain[first : first + rows] * -most_w.astype(np.float32)
        some = np.argpartition(weakness, count - 1)[:, :count]
        order = np.take_along_axis(weakness, some, 1).argsort()
        best[first : first + rows] = np.take_along_axis(some, order, 1)
    return best


def nearest_points(network: Network, place_m: Floats) -> Integers:
    count = min(NEIGHBOUR_POINTS, len(network.point_m))
    if count == 0:
        return np.empty((len(place_m), 0), dtype=np.int32)
    return KDTree(network.point_m).query(place_m, range(1, count + 1))[1].astype(np.int32)


def access_links(network: Network) -> tuple[Integers, Integers, NDArray[np.bool_]]:
    """The point and user of each near link, and whether it gets no offer."""
    point_m, user_m = network.point_m[:, :2], network.user_m[:, :2]
    users = KDTree(user_m)
    ranks = [min(count, len(user_m)) for count in (OFFER_USERS, NEAR_USERS)]
    # The extra metre keeps the last of these users in, whatever the rounding.
    offer_m, near_m = users.query(point_m, ranks)[0].T + 1
    above_m = network.point_m[:, 2] - network.user_m[:, 2].min()
    beam_m = above_m * math.tan(math.radians(network.beamwidth_deg / 2))
    near = users.query_ball_point(point_m, np.maximum(near_m, beam_m + NEAR_MARGIN_M))
    point = np.repeat(np.arange(len(near)), [len(some) for some in near])
    user = np.fromiter(itertools.chain.from_iterable(near), int, len(point))
    flat_m = np.linalg.norm(point_m[point] - user_m[user], axis=1)
    return point, user, flat_m > np.maximum(offer_m, beam_m)[point]


def tabulate(network: Network, is_dense: bool) -> Tables:
    """If it is dense, every user is near every station."""
    user_m, point_m = network.user_m.astype(np.float32), network.point_m.astype(np.float32)
    most_w = network.most_w[:, 0]
    ground = from_stations(network, user_m, uma_db)
    near_stations = len(most_w) if is_dense else NEAR_STATIONS * network.subbands
    user_station = strongest(ground, most_w, near_stations)
    user_gain = np.take_along_axis(ground, user_station, 1)
    np.put_along_axis(ground, user_station, 0, 1)
    point_gain = from_stations(network, point_m, uma_av_db)

    user, rank = np.indices(user_station.shape).reshape(2, -1)
    point, under, no_offer = access_links(network)
    gain = np.append(user_gain, from_uavs(network, point_m[point], user_m[under]))
    source = np.append(user_station, len(most_w) + point)
    # Sorts the links by source, with those that get an offer first.
    group = 2 * source + np.append(rank >= OFFER_RANK, no_offer)
    order = np.argsort(group, kind="stable")
    ends = np.bincount(group, minlength=2 * (len(most_w) + len(point_m))).cumsum()
    return Tables(
        near_start=np.append(0, ends[1::2]).astype(np.uint32),
        near_user=np.append(user, under)[order].astype(np.uint32),
        near_gain=gain[order],
        offer_end=ends[::2].astype(np.uint32),
        far_gain=ground,
        user_station=user_station,
        user_gain=user_gain,
        user_point=nearest_points(network, network.user_m),
        point_gain=point_gain,
        point_cell=strongest(point_gain, most_w, BACKHAUL_CELLS),
        point_point=nearest_points(network, network.point_m),
    )
