"""Gains of the preset `urban`, over the noise: times watts, they give an SNR.

Each function computes in the precision of the positions that it is given. The search's tables take
single precision, in which NumPy is faster, and the reported value takes double.
"""

import math
from collections.abc import Callable

import numpy as np
from network import Floats, Network

Loss = Callable[[float, Floats, Floats, Floats, Floats], Floats]
# Links in one pass, so that NumPy's temporary arrays stay in the cache.
CHUNK = 16_384


def mean_db(los_db: Floats, nlos_db: Floats, flat_m: Floats, d1_m: Floats, p1_m: Floats) -> Floats:
    near = d1_m / np.maximum(flat_m, d1_m)
    # The limit keeps the exponential out of the slow subnormal numbers.
    sight = near + np.exp(-np.minimum(flat_m / p1_m, 50)) * (1 - near)
    return nlos_db + sight * (los_db - nlos_db)


def lg_distance(flat_m: Floats, up_m: Floats) -> Floats:
    return np.log10(np.maximum(flat_m**2 + up_m**2, 1)) / 2


def uma_db(carrier_ghz: float, flat_m: Floats, lg_d: Floats, mast_m: Floats, h_m: Floats) -> Floats:
    """3GPP TR 38.901 UMa."""
    carrier_db = 20 * math.log10(carrier_ghz)
    break_m = (mast_m - 1) * (h_m - 1) * (4 * carrier_ghz / 0.3)
    beyond_db = 40 * lg_d - 9 * np.log10(break_m**2 + (mast_m - h_m) ** 2)
    los_db = 28 + carrier_db + np.where(flat_m <= break_m, 22 * lg_d, beyond_db)
    nlos_db = np.maximum(los_db, 13.54 + carrier_db - 0.6 * (h_m - 1.5) + 39.08 * lg_d)
    return mean_db(los_db, nlos_db, flat_m, np.full_like(h_m, 18), np.full_like(h_m, 63))


def free_space_at_1_m_db(carrier_ghz: float) -> float:
    return 20 * math.log10(40 * math.pi * carrier_ghz / 3)


def uma_av_db(carrier_ghz: float, flat_m: Floats, lg_d: Floats, _: Floats, h_m: Floats) -> Floats:
    """3GPP TR 36.777 UMa-AV."""
    lg_h = np.log10(h_m)
    los_db = 28 + 20 * math.log10(carrier_ghz) + 22 * lg_d
    nlos_db = free_space_at_1_m_db(carrier_ghz) - 17.5 + (46 - 7 * lg_h) * lg_d
    d1_m = np.maximum(460 * lg_h - 700, 18)
    return np.where(h_m > 100, los_db, mean_db(los_db, nlos_db, flat_m, d1_m, 4300 * lg_h - 3800))


def umi_av_db(carrier_ghz: float, flat_m: Floats, lg_d: Floats, h_m: Floats) -> Floats:
    """3GPP TR 36.777 UMi-AV."""
    lg_h, carrier_db = np.log10(h_m), 20 * math.log10(carrier_ghz)
    free_db = free_space_at_1_m_db(carrier_ghz) + 20 * lg_d
    los_db = np.maximum(free_db, 30.9 + carrier_db + (22.25 - 0.5 * lg_h) * lg_d)
    nlos_db = np.maximum(los_db, 32.4 + carrier_db + (43.2 - 7.6 * lg_h) * lg_d)
    d1_m = np.maximum(294.05 * lg_h - 432.94, 18)
    return mean_db(los_db, nlos_db, flat_m, d1_m, 233.98 * lg_h - 0.95)


def over_noise(network: Network, gain_db: Floats) -> Floats:
    return np.exp(gain_db * (math.log(10) / 10) - math.log(network.noise_w))


def sector_dbi(network: Network, east_m: Floats, north_m: Floats, up_m: Floats) -> Floats:
    """Offsets are [receiver, station]."""
    azimuth = network.azimuth_rad.astype(up_m.dtype)
    lean = network.mechanical_tilt_rad.astype(up_m.dtype)
    ahead = east_m * np.sin(azimuth) + north_m * np.cos(azimuth)
    right = east_m * np.cos(azimuth) - north_m * np.sin(azimuth)
    front = ahead * np.cos(lean) - up_m * np.sin(lean)
    above = ahead * np.sin(lean) + up_m * np.cos(lean)
    elevation = np.arctan2(above, np.sqrt(front**2 + right**2))
    off_axis_db = (np.arctan2(right, front) ** 2 + elevation**2) * (12 / math.radians(65) ** 2)
    steer = np.sin(elevation) + np.sin(network.tilt_rad).astype(up_m.dtype)
    phase = math.pi * network.spacing_wavelengths * steer
    phase[phase == 0] = 1e-9
    column = (np.sin(network.elements * phase) / np.sin(phase)) ** 2 / network.elements
    return np.maximum(8 - np.minimum(off_axis_db, 30) + 10 * np.log10(column + 1e-30), -22)


def from_stations(network: Network, receiver_m: Floats, loss_db: Loss) -> Floats:
    """As [receiver, station], for an isotropic receiver."""
    x_m, y_m, mast_m = np.ascontiguousarray(network.station_m.T, dtype=receiver_m.dtype)
    gain = np.empty((len(receiver_m), len(x_m)), dtype=receiver_m.dtype)
    rows = CHUNK // len(x_m) + 1
    for first in range(0, len(gain), rows):
        part_m = receiver_m[first : first + rows]
        east_m, north_m, h_m = part_m[:, :1] - x_m, part_m[:, 1:2] - y_m, part_m[:, 2:]
        flat_m, up_m = np.sqrt(east_m**2 + north_m**2), h_m - mast_m
        path_db = loss_db(network.carrier_ghz, flat_m, lg_distance(flat_m, up_m), mast_m, h_m)
        antenna_dbi = sector_dbi(network, east_m, north_m, up_m)
        gain[first : first + rows] = over_noise(network, antenna_dbi - path_db)
    return gain


def main_lobe(beamwidth_deg: float) -> float:
    return 29000 / beamwidth_deg**2


def from_uavs(network: Network, uav_m: Floats, user_m: Floats) -> Floats:
    """The positions broadcast against each other, and their last index is the axis."""
    east_m, north_m, up_m = (uav_m[..., axis] - user_m[..., axis] for axis in range(3))
    flat_m = np.sqrt(east_m**2 + north_m**2)
    path_db = umi_av_db(network.carrier_ghz, flat_m, lg_distance(flat_m, up_m), uav_m[..., 2])
    inside = flat_m <= up_m * math.tan(math.radians(network.beamwidth_deg / 2))
    lobes = np.array([network.side_lobe, main_lobe(network.beamwidth_deg)], dtype=up_m.dtype)
    return over_noise(network, -path_db) * np.where(inside, lobes[1], lobes[0])


def backhaul_beam(network: Network, uav_m: Floats, cell: int) -> Floats:
    """The gain towards each station of a beam that points at that of `cell`."""
    towards = network.station_m - uav_m
    towards /= np.linalg.norm(towards, axis=1, keepdims=True)
    width_deg = network.backhaul_beamwidth_deg
    inside = towards @ towards[cell] >= math.cos(math.radians(width_deg / 2))
    return np.where(inside, main_lobe(width_deg), network.side_lobe)
