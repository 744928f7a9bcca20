"""Puts arrays into the form of a network file, which the native code then checks."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._arguments import check_shape, floats, indices, integers, with_nones, wrong_type
from ._errors import InputError


def base_stations(positions: object, by_key: Mapping[str, object]) -> list[dict[str, Any]]:
    """`by_key` holds more keys of the stations, each with a value for all or one for each."""
    stations: list[dict[str, Any]] = [{"position": it} for it in points("base_stations", positions)]
    for key, given in by_key.items():
        values = np.asarray(given, dtype=object)
        if values.ndim == 0:
            values = np.full(len(stations), given, dtype=object)
        check_shape(key, values, (len(stations),), "one value, or one for each base station")
        for station, value in zip(stations, values, strict=True):
            station[key] = value
    return stations


def users(positions: object, user_cell: object, user_uav: object) -> list[dict[str, Any]]:
    listed: list[dict[str, Any]] = [{"position": it} for it in points("users", positions)]
    for key, given in (("cell", user_cell), ("uav", user_uav)):
        if given is not None:
            values = indices(f"user_{key}", given)
            check_shape(f"user_{key}", values, (len(listed),), "an index for each user")
            for user, value in zip(listed, with_nones(values), strict=True):
                user[key] = value
    return listed


def uavs(candidates: object, uav_cell: object) -> list[dict[str, Any]]:
    if candidates is None and uav_cell is None:
        return []
    if not isinstance(candidates, Iterable):
        raise wrong_type("candidates", candidates, "an array of positions for each UAV")
    if uav_cell is None:
        raise InputError("is missing", "give the cell of each UAV that has candidates", "uav_cell")
    lists = [points(f"candidates[{uav}]", it) for uav, it in enumerate(candidates)]
    cells = integers("uav_cell", uav_cell, 1)
    check_shape("uav_cell", cells, (len(lists),), "a cell for each UAV that has candidates")
    return [{"cell": cell, "candidates": it} for cell, it in zip(cells, lists, strict=True)]


def points(key: str, positions: object) -> list[list[float]]:
    array = floats(key, positions, 2)
    check_shape(key, array, (len(array), 3), "a row [x, y, height] in metres for each")
    return array.tolist()
