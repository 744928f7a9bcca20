"""The annealer's plan, with the running sums that score it.

A *server* is a station, or after those a UAV. Received powers are in units of the noise. Every UAV
has a point and a cell all the time, and one on the ground has no power and no users.
"""

import math
from typing import Any

import numpy as np
from gains import main_lobe
from network import Network
from numba import float32, float64, from_dtype, int32, int64, njit, uint32
from numba.experimental import jitclass
from numpy.typing import NDArray
from tables import Tables

# Without Numba's runtime, arrays are not reference-counted and an allocation does not compile.
# Python cannot call such a kernel, so it goes through an entry.
BARE = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
entry = njit(fastmath=True, error_model="numpy")
kernel = njit(fastmath=True, error_model="numpy", **BARE)
inline = njit(fastmath=True, error_model="numpy", forceinline=True, **BARE)

NONE = -1
USER = np.dtype(
    [
        ("server", "u4"),
        ("gain", "f4"),  # from its server
        ("log_rate", "f4"),
        ("is_stale", "u4"),
        ("next", "i4"),  # among its server's users
        ("previous", "i4"),
    ],
    align=True,
)
SERVER = np.dtype(
    [
        ("power_w", "f8", 2),  # by slot
        ("least_w", "f8", 2),
        ("most_w", "f8", 2),
        ("source", "u4"),
        ("cell", "u4"),
        ("subband", "u4"),
        ("first", "i4"),
        ("users", "i4"),
        ("cell_users", "i4"),  # of a station, with those of its UAVs
        ("backhaul_gain", "f8"),  # of a UAV, from its own station
        ("backhaul_heard", "f8"),  # the noise and the other stations
        ("backhaul_cutoff", "f8"),
    ],
    align=True,
)
# One change of the plan, with what takes it back.
CHANGE = np.dtype([("kind", "i4"), ("who", "i4"), ("old", "i4"), ("value", "f8")], align=True)
SCORE = np.dtype([("user", "u4"), ("log_rate", "f4")], align=True)
# In an array of one, since a kernel cannot set an attribute of the state.
TALLY = np.dtype(
    [
        ("value", "f8"),  # the sum of log2 of the rates, up to a constant
        ("stale_count", "i8"),
        ("change_count", "i8"),
        ("score_count", "i8"),
    ],
    align=True,
)
# The most edits that may follow a UAV's move before the whole is judged.
MOST_POLISH = 32

FIELDS = {
    "near_start": uint32[::1],
    "near_user": uint32[::1],
    "near_gain": float32[::1],
    "offer_end": uint32[::1],
    "user_station": int32[:, ::1],
    "user_gain": float32[:, ::1],
    "user_point": int32[:, ::1],
    "point_gain": float32[:, ::1],
    "point_cell": int32[:, ::1],
    "point_point": int32[:, ::1],
    "station_m": float32[:, ::1],  # [axis, station]
    "point_m": float32[:, ::1],
    "slot_mhz": float32[::1],
    "main_lobe": float32,  # of the backhaul beam
    "side_lobe": float32,
    "beam_cosine": float32,
    "stations": int64,
    "users": from_dtype(USER)[::1],
    "servers": from_dtype(SERVER)[::1],
    "heard": float64[:, :, ::1],  # [slot, sub-band, user]: the noise, the signal and the rest
    "slot1_w": float32[:, ::1],  # [sub-band, station]
    "access": float32[:, ::1],  # [user, UAV], and 0 unless they are near
    "backhaul": float32[:, ::1],  # [UAV, station], through its beam and 0 for its own
    "trial_beam": float32[::1],  # [station]
    "far_price": float32[:, :, ::1],  # [slot, sub-band, server]: far users' loss for a watt
    "crowding": float32[::1],  # [n]: what is left of the product of n rates when one user joins
    "tally": from_dtype(TALLY)[::1],
    "stale": uint32[::1],
    "links": float32[:, ::1],  # [quantity, stale user]
    "changes": from_dtype(CHANGE)[::1],
    "scores": from_dtype(SCORE)[::1],
}


@jitclass(FIELDS)
class Fields:
    """Kernels pass this as one pointer, where a tuple would be copied in every call."""

    def __init__(self) -> None:
        self.tally = np.zeros(1, TALLY)


# Type checkers cannot see the attributes that `jitclass` adds.
State = Any


def first_servers(network: Network) -> NDArray[Any]:
    stations = len(network.station_m)
    servers: NDArray[Any] = np.zeros(stations + network.uavs, SERVER)
    servers["power_w"][:stations] = servers["most_w"][:stations] = network.most_w
    servers["least_w"][:stations] = network.floor * network.most_w
    servers["most_w"][stations:, 1] = network.uav_max_w
    servers["source"] = np.arange(len(servers))
    servers["cell"][:stations] = np.arange(stations)
    servers["subband"] = network.file_index[servers["cell"]] % network.subbands
    servers["first"] = NONE
    return servers


def allocate(network: Network, tables: Tables) -> State:
    """Stations are at full power, UAVs on the ground, and users not yet served."""
    users, stations = tables.far_gain.shape
    state: State = Fields()
    for name in FIELDS.keys() & tables._fields:
        setattr(state, name, getattr(tables, name))
    state.station_m = np.ascontiguousarray(network.station_m.T, dtype=np.float32)
    state.point_m = network.point_m.astype(np.float32)
    state.slot_mhz = np.array(network.slot_mhz, dtype=np.float32)
    state.main_lobe = main_lobe(network.backhaul_beamwidth_deg)
    state.side_lobe = network.side_lobe
    state.beam_cosine = math.cos(math.radians(network.backhaul_beamwidth_deg / 2))
    state.stations = stations
    state.users = np.zeros(users, USER)
    state.servers = first_servers(network)
    state.heard = np.ones((2, network.subbands, users))
    state.slot1_w = np.zeros((network.subbands, stations), np.float32)
    state.access = np.zeros((users, network.uavs), np.float32)
    state.backhaul = np.zeros((network.uavs, stations), np.float32)
    state.trial_beam = np.zeros(stations, np.float32)
    state.far_price = np.zeros((2, network.subbands, stations + network.uavs), np.float32)
    sharers = np.arange(users + 1)
    state.crowding = ((sharers / (sharers + 1)) ** sharers).astype(np.float32)
    state.stale = np.zeros(users + 1, np.uint32)
    state.links = np.zeros((7, users + 16), np.float32)
    # An edit scores a user once. It moves a user at most five times, each with two power changes.
    state.scores = np.zeros((MOST_POLISH + 1) * users, SCORE)
    state.changes = np.zeros((MOST_POLISH + 1) * (15 * users + 16), CHANGE)
    return state
