"""Networks from lists of real sites."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._arguments import (
    MAX_SEED,
    FilePath,
    Settings,
    file_path,
    mapping,
    optional_number,
    optional_text,
    whole_number,
    wrong_type,
)
from ._network import Network

if TYPE_CHECKING:
    import pandas as pd

Columns: TypeAlias = str | Mapping[str, str | int] | None


def import_sites(
    sites: FilePath | pd.DataFrame,
    users: FilePath | pd.DataFrame | None = None,
    candidates: FilePath | pd.DataFrame | None = None,
    *,
    preset: str | None = None,
    uavs: int | None = None,
    off: str | Sequence[str] = (),
    no_fly: FilePath | None = None,
    area: str | Sequence[float] | None = None,
    where: Mapping[str, object] | None = None,
    columns: Columns = None,
    user_columns: Columns = None,
    candidate_columns: Columns = None,
    sheet: str | int | None = None,
    user_sheet: str | int | None = None,
    candidate_sheet: str | int | None = None,
    epsg: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    skip_bad_rows: bool = False,
    seed: int = 1,
    settings: Settings | None = None,
) -> Network:
    """A network of real sites, as the command `import` makes it.

    Each argument is that command's flag of the same name. The network's `notes` say what was
    skipped, guessed or assumed.

    Args:
        sites: The base stations: a DataFrame, or a file in any format of site lists.
        users: The users, or places with a population. By default they are generated.
        candidates: Where UAVs may hover. By default they are generated.
        preset: `urban` or `rural` for the planning model; the default is `paper`.
        uavs: The most UAVs that may fly, under a planning preset.
        off: The names of sites that are out of service.
        no_fly: A GeoJSON file of polygons in which no UAV may hover.
        area: Keeps only `(lat, lon, radius_m)` or `(south, west, north, east)`.
        where: Keeps only the sites with these values, such as `{"operator": ["A", "B"]}`.
        columns: The column for each role, such as `{"lat": "Y", "lon": "X"}`. By default they
            are guessed. `user_columns` and `candidate_columns` do the same for the other lists.
        sheet: The sheet or layer, by name or by number from 1. So do `user_sheet` and
            `candidate_sheet`.
        epsg: The coordinate system of lists that do not name theirs.
        encoding: The code page of files that are not in Unicode.
        decimal: `point` or `comma`, where a list's numbers leave it open.
        skip_bad_rows: Leaves out the rows that cannot be read, instead of stopping.
        seed: Of the generated users and candidates, and of the shadowing.
        settings: Such as `{"radio.subbands": 3}`.
    """
    lists = {
        "sites": _list("sites", sites, columns, sheet),
        "users": None if users is None else _list("users", users, user_columns, user_sheet),
        "candidates": None
        if candidates is None
        else _list("candidates", candidates, candidate_columns, candidate_sheet),
    }
    if decimal is None and all(it["content"] is not None for it in lists.values() if it):
        decimal = "point"
    conditions = mapping("where", where).items()
    arguments = {
        "preset": optional_text("preset", preset),
        "uavs": optional_number("uavs", uavs, 0, MAX_SEED),
        "off": _texts(off),
        "no_fly": None if no_fly is None else file_path("no_fly", no_fly),
        "area": None if area is None else ",".join(_texts(area)),
        "conditions": [f"{key}={text}" for key, values in conditions for text in _texts(values)],
        "epsg": optional_number("epsg", epsg, 0, 2**32 - 1),
        "encoding": optional_text("encoding", encoding),
        "decimal": optional_text("decimal", decimal),
        "skip_bad_rows": bool(skip_bad_rows),
        "seed": whole_number("seed", seed, 0, MAX_SEED),
        "settings": mapping("settings", settings),
    }
    return Network(*_native.import_sites(lists | arguments))


def _list(key: str, source: Any, columns: Columns, sheet: str | int | None) -> dict[str, Any]:
    if not isinstance(columns, str | None):
        columns = ",".join(f"{role}={it}" for role, it in mapping("columns", columns).items())
    listed = {"columns": columns or None, "sheet": None if sheet is None else str(sheet)}
    if not hasattr(source, "to_csv"):
        if not isinstance(source, str | os.PathLike):
            raise wrong_type(key, source, "a pandas DataFrame, or the path of a list")
        return listed | {"name": file_path(key, source), "content": None}
    return listed | {
        "name": f"the DataFrame of {key}, as CSV",
        "content": _as_file(source).encode(),
    }


def _as_file(table: Any) -> str:
    frame = table.to_frame() if table.ndim == 1 else table.copy()
    # Written out, pandas's default labels 0, 1, 2 would be read as a site.
    has_header = not all(isinstance(label, numbers.Number) for label in frame.columns)
    frame.columns = [" ".join(_texts(label)) for label in frame.columns]
    # An index with a name is a column that was set aside, such as the sites' names.
    for name in frame.index.names:
        if has_header and name is not None and name not in frame.columns:
            frame[name] = frame.index.get_level_values(name)
    if not hasattr(frame, "to_crs"):
        return frame.to_csv(index=False, header=has_header)
    in_degrees = frame if frame.crs is None else frame.to_crs(4326)
    return in_degrees.to_json(drop_id=True, default=str)


def _texts(values: object) -> list[str]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return [str(value) for value in values]
    return [] if values is None else [str(values)]
