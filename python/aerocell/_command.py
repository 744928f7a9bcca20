"""The `aerocell` command, with Python solvers."""

import os
import signal
import sys

from . import _native


def main() -> None:
    """Runs the command on this process's arguments, and ends the process."""
    # The command handles Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.register_at_fork(after_in_child=_restore_signals)
    # Standard output is for results, so what a user's solver prints goes beside the log.
    sys.stdout = sys.stderr
    _native.main(["aerocell", *sys.argv[1:]], worker_command())


def worker_command() -> list[str]:
    """The words that start the command in another process, which finds the same modules."""
    path = [str(entry) for entry in sys.path]
    code = f"import sys; sys.path[:] = {path!a}; from {__name__} import main; main()"
    return [sys.executable, "-c", code]


def _restore_signals() -> None:
    """With the command's handlers, a solver could not end the processes that it forks."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
