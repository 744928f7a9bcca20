"""Checks the types and shapes of arguments. The native code checks their values."""

import numbers
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
FilePath: TypeAlias = str | os.PathLike[str]
Settings: TypeAlias = Mapping[str, Any]

MAX_SEED = 2**63 - 1
MAX_THREADS = 4096


def wrong_type(key: str, value: object, wanted: str) -> InputError:
    found = "None" if value is None else f"a value of the type `{type(value).__name__}`"
    return InputError(f"expected {wanted}, found {found}", f"give {wanted}", key)


def whole_number(key: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise wrong_type(key, value, "a whole number")
    if not least <= int(value) <= most:
        remedy = f"use a whole number from {least} to {most}"
        raise InputError(f"{value} is out of range", remedy, key)
    return int(value)


def optional_number(key: str, value: object, least: int, most: int) -> int | None:
    return None if value is None else whole_number(key, value, least, most)


def optional_text(key: str, value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    raise wrong_type(key, value, "a text")


def file_path(key: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(key, value, "a path")
    return os.path.expanduser(os.fsdecode(value))


def mapping(key: str, value: object) -> Mapping[str, Any]:
    """None stands for an empty one."""
    if value is None:
        return {}
    if not isinstance(value, Mapping):
        raise wrong_type(key, value, "a dict")
    return value


def fields(key: str, value: object, known: tuple[str, ...]) -> Mapping[str, Any]:
    """A mapping with no other keys than the known ones."""
    content = mapping(key, value)
    for name in content:
        if name not in known:
            raise InputError(f"unknown key {name!r}", f"use one of: {', '.join(known)}", key)
    return content


def integers(key: str, value: object, dimensions: int) -> Integers:
    array = _array(key, value, dimensions)
    if array.size and array.dtype.kind not in "iu":
        remedy = "give an integer array; `.astype(int)` converts one that has whole numbers"
        raise InputError(f"expected integers, found {_contents(array)}", remedy, key)
    # Converted, the largest would become -1, which stands for none.
    if array.size and array.dtype == np.uint64 and array.max() > np.iinfo(np.int64).max:
        raise InputError(f"{array.max()} is too large", "indices count from 0", key)
    return np.require(array, np.int64, ["C_CONTIGUOUS", "ALIGNED"])


def indices(key: str, value: object) -> Integers:
    """A list of indices, in which None and -1 both stand for none."""
    if isinstance(value, list | tuple):
        value = [-1 if index is None else index for index in value]
    return integers(key, value, 1)


def with_nones(values: Integers) -> list[int | None]:
    """Such indices as files have them."""
    return [None if index == -1 else index for index in values.tolist()]


def floats(key: str, value: object, dimensions: int | None) -> Floats:
    array = _array(key, value, dimensions)
    if array.size and array.dtype.kind not in "iuf":
        raise InputError(f"expected numbers, found {_contents(array)}", "give real numbers", key)
    return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"])


def check_shape(key: str, array: NDArray[Any], shape: tuple[int, ...], layout: str) -> None:
    if array.shape != shape:
        raise InputError(f"has the shape {array.shape}, not {shape}", f"give {layout}", key)


def _array(key: str, value: object, dimensions: int | None) -> NDArray[Any]:
    if np.ma.is_masked(value):
        raise InputError("has masked entries", "give a value for each entry", key)
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise InputError(f"is no array: {error}", "give rows of equal length", key) from None
    if array.ndim == 0:
        raise wrong_type(key, value, "an array")
    if dimensions is not None and array.ndim != dimensions:
        remedy = "give a flat list" if dimensions == 1 else "give a list of rows"
        raise InputError(f"has the shape {array.shape}, but must be {dimensions}-D", remedy, key)
    return array


def _contents(array: NDArray[Any]) -> str:
    return {"U": "texts", "S": "texts", "O": "other objects"}.get(
        array.dtype.kind, array.dtype.name
    )
