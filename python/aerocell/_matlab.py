"""Writes a study's results as a MAT file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

# MATLAB takes 63, and a repeated name needs room for a number.
MAX_NAME_CHARS = 60


def write(
    path: str,
    tables: Mapping[str, pd.DataFrame],
    axes: Mapping[str, list[Any]],
    grids: Mapping[str, NDArray[Any]],
    study: str,
) -> None:
    from scipy.io import savemat

    content: dict[str, Any] = {
        "study": study,
        "metrics": dict(grids),
        "axes": _struct(axes.items()),
    }
    for name, table in tables.items():
        content[name] = _struct((str(key), column.tolist()) for key, column in table.items())
    with open(path, "wb") as file:
        savemat(file, content, long_field_names=True, do_compression=True, oned_as="column")


def _struct(columns: Iterable[tuple[str, list[Any]]]) -> dict[str, NDArray[Any]]:
    """Texts become cell arrays. Numbers become doubles, since MATLAB's integers round quotients."""
    struct: dict[str, NDArray[Any]] = {}
    for key, values in columns:
        name = re.sub(r"\W", "_", key)[:MAX_NAME_CHARS]
        if name in struct:
            name += f"_{len(struct)}"
        has_texts = any(isinstance(value, str) for value in values)
        struct[name] = np.array(values, dtype=object if has_texts else float)
    return struct
