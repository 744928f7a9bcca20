"""Fixtures for the installed package. `scripts/test` builds and installs it."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
# Far above what a busy machine takes.
PATIENCE_S = 120


class Programs:
    """Runs programs in the test's folder, and ends those that are left over."""

    def __init__(self, binary):
        self.cargo = [binary]
        self.pip = [Path(sys.executable).with_name("aerocell")]
        self.python = [sys.executable, "-c"]
        self.started = []

    def start(self, program, *arguments):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.started.append(subprocess.Popen([*program, *arguments], text=True, **pipes))
        return self.started[-1]

    def wait(self, process, status=0):
        stdout, stderr = process.communicate(timeout=PATIENCE_S)
        assert process.returncode == status, stderr
        return stdout if status == 0 else stderr

    def run(self, program, *arguments, status=0):
        """Its standard output, or its standard error if it is meant to fail."""
        return self.wait(self.start(program, *arguments), status)

    def until(self, is_done):
        deadline = time.monotonic() + PATIENCE_S
        while not is_done():
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.02)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def programs(aerocell):
    programs = Programs(aerocell)
    yield programs
    for process in programs.started:
        process.kill()
        process.wait()


@pytest.fixture
def tables():
    """The bytes of a folder's tables that never depend on how it was run."""
    return lambda folder: [
        Path(folder, name).read_bytes() for name in ("trials.csv", "summary.csv")
    ]
