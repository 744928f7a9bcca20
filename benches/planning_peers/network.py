"""Reads a network file of the preset `urban`."""

import json
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]

# The annealer has formulas for these values only.
FIXED: dict[str, dict[str, Any]] = {
    "radio": {"sharing": "end-to-end", "association": "free", "ignore_slot1_interference": False},
    "channel": {
        "ground": "uma",
        "aerial": "uma-av",
        "access": "umi-av",
        "los": "mean-db",
        "shadowing": False,
    },
}
DEFAULTS: dict[str, dict[str, float]] = {
    "radio": {
        "subbands": 1,
        "bandwidth_hz": 20e6,
        "carrier_ghz": 2.0,
        "noise_dbm_per_hz": -165.0,
        "slot1_share": 0.5,
    },
    "power": {"alpha": 1.0, "floor": 0.1, "uav_max_w": 1.0, "cell_w": 40.0},
    "antenna": {"elements": 10, "spacing": 0.5, "tilt_deg": 12.0},
    "uav": {
        "count": 0,
        "beamwidth_deg": 120.0,
        "backhaul_beamwidth_deg": 30.0,
        "side_lobe_dbi": -10.0,
    },
}


class Network(NamedTuple):
    """Holds only the stations that are on, and numbers them from 0."""

    station_m: Floats  # [station, axis]
    user_m: Floats
    point_m: Floats  # the airspace
    azimuth_rad: Floats
    tilt_rad: Floats
    mechanical_tilt_rad: Floats
    most_w: Floats  # [station, slot]
    file_index: Integers  # of each station
    file_stations: int
    uavs: int
    subbands: int
    carrier_ghz: float
    noise_w: float
    slot_mhz: tuple[float, float]  # a sub-band's width times each slot's share
    floor: float
    uav_max_w: float
    elements: int
    spacing_wavelengths: float
    beamwidth_deg: float
    backhaul_beamwidth_deg: float
    side_lobe: float


def need(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"this peer needs {what}")


def read_settings(file: dict[str, Any]) -> dict[str, Any]:
    need(file.get("preset") == "urban", "the preset `urban`")
    for section, values in FIXED.items():
        for key, value in values.items():
            given = file.get(section, {}).get(key, value)
            need(given == value, f"{section}.{key} = {json.dumps(value)}")
    settings = {}
    for section, defaults in DEFAULTS.items():
        for key, default in defaults.items():
            settings[key] = file.get(section, {}).get(key, default)
            need(isinstance(settings[key], int | float), f"a number for {section}.{key}")
    return settings


def positions_m(items: list[dict[str, Any]]) -> Floats:
    return np.array([item["position"] for item in items], dtype=float)


def read(file: dict[str, Any]) -> Network:
    settings = read_settings(file)
    on = [index for index, station in enumerate(file["base_stations"]) if not station.get("off")]
    stations = [file["base_stations"][index] for index in on]
    station_m, user_m = positions_m(stations), positions_m(file["users"])
    point_m = np.array(file.get("airspace", []), dtype=float).reshape(-1, 3)
    need(len(stations) > 0 and len(user_m) > 0, "a user, and a station that is on")
    need(all("azimuth_deg" in station for station in stations), "every station to be a sector")
    need(min(station_m[:, 2].min(), user_m[:, 2].min()) >= 1.5, "heights of at least 1.5 m")
    need(not file.get("uavs"), "UAVs from uav.count, and no listed ones")
    need(settings["count"] <= len(point_m), "a point of the airspace for each UAV")

    def column(key: str, default: float) -> Floats:
        return np.array([station.get(key, default) for station in stations], dtype=float)

    subband_hz = settings["bandwidth_hz"] / settings["subbands"]
    noise_dbm = settings["noise_dbm_per_hz"] + 10 * np.log10(subband_hz)
    noise_dbm = file.get("radio", {}).get("noise_dbm", noise_dbm)
    share = settings["slot1_share"]
    return Network(
        station_m=station_m,
        user_m=user_m,
        point_m=point_m if settings["count"] else point_m[:0],
        azimuth_rad=np.radians(column("azimuth_deg", 0)),
        tilt_rad=np.radians(column("tilt_deg", settings["tilt_deg"])),
        mechanical_tilt_rad=np.radians(column("mechanical_tilt_deg", 0)),
        most_w=np.outer(column("max_w", settings["cell_w"]), [1, settings["alpha"]]),
        file_index=np.array(on),
        file_stations=len(file["base_stations"]),
        uavs=int(settings["count"]),
        subbands=int(settings["subbands"]),
        carrier_ghz=settings["carrier_ghz"],
        noise_w=float(10 ** (noise_dbm / 10 - 3)),
        slot_mhz=(share * subband_hz / 1e6, (1 - share) * subband_hz / 1e6),
        floor=settings["floor"],
        uav_max_w=settings["uav_max_w"],
        elements=int(settings["elements"]),
        spacing_wavelengths=settings["spacing"],
        beamwidth_deg=settings["beamwidth_deg"],
        backhaul_beamwidth_deg=settings["backhaul_beamwidth_deg"],
        side_lobe=10 ** (settings["side_lobe_dbi"] / 10),
    )
