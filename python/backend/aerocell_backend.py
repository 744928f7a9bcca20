"""The package's build backend: maturin, with the tools that HiGHS's build needs.

It takes cmake, libclang and make from the system if it can, so that a checkout that has compiled
HiGHS does not do so again. For those that are missing, pip installs stand-ins from PyPI.
"""

import importlib.util
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_editable,
    build_sdist,
    build_wheel,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]


def get_requires_for_build_wheel(config_settings: Mapping[str, Any] | None = None) -> list[str]:
    is_present = {
        "cmake>=3.15": _passes("has_cmake"),
        "libclang>=16": _passes("has_libclang"),
        "ninja": shutil.which("make") is not None,
    }
    missing = [tool for tool, present in is_present.items() if not present]
    return [*maturin.get_requires_for_build_wheel(config_settings), *missing]


get_requires_for_build_editable = get_requires_for_build_wheel


def _passes(check: str) -> bool:
    """Runs one of the checks that the scripts use. pip starts a backend in the project's folder."""
    command = ["bash", "-c", f"source scripts/lib/toolchain.sh && {check}"]
    return shutil.which("bash") is not None and subprocess.run(command).returncode == 0


# Each step of a build imports this module in a new process, so these hold for all of them.
os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
if not _passes("has_libclang"):
    clang = importlib.util.find_spec("clang")
    if clang is not None and clang.origin is not None:
        os.environ["LIBCLANG_PATH"] = str(Path(clang.origin).parent / "native")
if shutil.which("make") is None:
    os.environ.setdefault("CMAKE_GENERATOR", "Ninja")
    # cmake would remember where ninja is, and pip removes it after the build.
    target = tempfile.TemporaryDirectory()
    os.environ["CARGO_TARGET_DIR"] = target.name
