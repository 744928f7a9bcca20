"""Warnings, log lines and progress bars."""

import logging
import sys
import time
import warnings
from pathlib import Path
from typing import Any

from ._errors import AerocellWarning

FIRST_BAR_AFTER_S = 1.0


def log(line: str, is_warning: bool) -> None:
    """Takes a log line of the native code."""
    if is_warning:
        warn(line)
    else:
        logging.getLogger("aerocell").info(line)


def warn(message: str) -> None:
    """Warns at the line of the user's code that called the package."""
    package = Path(__file__).parent
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AerocellWarning, stacklevel=level)


class Progress:
    """A bar on standard error. Work that ends within a second shows none."""

    def __init__(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        self._started = time.monotonic()
        self._bar: Any = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def __call__(self, share_done: float, text: str) -> None:
        if self._bar is not None:
            self._bar.set_description_str(text, refresh=False)
            self._bar.update(share_done - self._bar.n)
        elif self._is_wanted and time.monotonic() - self._started > FIRST_BAR_AFTER_S:
            from tqdm import tqdm

            # A log file keeps every state of the bar, so it gets few.
            is_watched = sys.stderr.isatty() or "ipykernel" in sys.modules
            self._bar = tqdm(
                total=1.0,
                initial=share_done,
                desc=text,
                leave=False,
                miniters=0,
                mininterval=0.2 if is_watched else 10,
                bar_format="{percentage:3.0f}%|{bar:30}| {desc}",
            )
