"""A solver as a child process, which can be killed whatever it is doing."""

import ctypes
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from emvrp.control import Deadline
from emvrp.exact.errors import SolverError, require_time

LOG_FILE = "log.txt"

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.2
_PR_SET_PDEATHSIG = 1


def own_limit(deadline: Deadline) -> Deadline:
    """When a child should stop by itself, so that it has written its answer by the deadline."""
    seconds = deadline.remaining
    return Deadline(max(0.9 * seconds, seconds - 1), deadline)


def run_child(
    command: list[str], folder: Path, answer: str, deadline: Deadline, env: Mapping[str, str] | None = None
) -> None:
    """Run the command in the folder. Unless it ends well and leaves the file `answer`, raise an error."""
    code = _supervise(command, folder, deadline, env)
    if code or not (folder / answer).exists():
        require_time(deadline)
        raise SolverError(f"exit code {code}" if code else "it wrote no solution")


def _supervise(command: list[str], folder: Path, deadline: Deadline, env: Mapping[str, str] | None) -> int:
    with (folder / LOG_FILE).open("w") as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            preexec_fn=_die_with_parent(),
        )
    try:
        while process.poll() is None and not deadline.expired:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
        # Asked politely, a solver writes out its plan and bound. Windows has no way to ask.
        with suppress(subprocess.TimeoutExpired, ValueError):
            process.send_signal(signal.SIGINT)
            process.wait(_GRACE_SECONDS)
    finally:
        process.kill()
        process.wait()
    return process.returncode


def _die_with_parent() -> Callable[[], object] | None:
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
