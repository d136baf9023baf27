"""Trials on a Dask cluster."""

import logging
import pkgutil
import uuid
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from emvrp.bench.pools import Outcomes, collect
from emvrp.bench.trials import Record, Trial, run_trial
from emvrp.errors import InputError
from emvrp.version import __version__

_CONNECT_SECONDS = 10
_REMEDY = f"install emvrp {__version__} on the scheduler and on every worker"
# The standard library's function runs even where emvrp is missing, or too old to have one for this.
_ASK_VERSION = (pkgutil.resolve_name, "emvrp:__version__")
# Where emvrp is not installed, any folder of that name imports as an empty package.
_MISSING = (ImportError, AttributeError)


def run_on_cluster(trials: Sequence[Trial], address: str) -> Outcomes:
    """The scheduler hands a dead worker's trials to the others."""
    client = _connect(address)
    try:
        _require_emvrp(client)
        pending = {
            client.submit(run_trial, trial, key=f"emvrp-{uuid.uuid4().hex}"): trial for trial in trials
        }
        for outcome in collect(pending):
            if _is_lost(client):
                raise ConnectionError
            yield outcome and (outcome[0], _of_this_version(outcome[1]))
    except OSError:
        raise InputError(
            "no-answer",
            "lost the Dask scheduler at {}; the finished runs are saved, so repeat the command to resume",
            address,
        ) from None
    finally:
        with suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "missing-extra", '{scheduler} needs the dask extra: in the checkout, pip install ".[dask]"'
        ) from None
    # Dask logs each lost connection with a traceback, and so do the libraries beneath it.
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError("no-answer", "cannot reach the Dask scheduler at {}: {}", address, error) from None


def _require_emvrp(client: Any) -> None:
    """The scheduler unpickles each trial, so it imports emvrp too."""
    try:
        versions = {"the scheduler": client.run_on_scheduler(*_ASK_VERSION)}
    except _MISSING as error:
        versions = {"the scheduler": error}
    workers = client.run(*_ASK_VERSION, on_error="return")
    versions |= {f"the worker {name}": version for name, version in workers.items()}
    for machine, version in versions.items():
        if isinstance(version, _MISSING):
            raise InputError(
                "other-version", "Dask: {} cannot import emvrp ({}): {}", machine, version, _REMEDY
            )
        if isinstance(version, str) and version != __version__:
            raise InputError("other-version", "Dask: {} has emvrp {}: {}", machine, version, _REMEDY)


def _is_lost(client: Any) -> bool:
    return client.status != "running" or client.scheduler_comm is None or client.scheduler_comm.closed()


def _of_this_version(outcome: Record | BaseException) -> Record | BaseException:
    """A worker may join after the others were asked."""
    if isinstance(outcome, dict) and outcome["version"] != __version__:
        return InputError(
            "other-version",
            "a worker ran it with emvrp {}, so it is not saved: {}",
            outcome["version"],
            _REMEDY,
        )
    return (
        InputError("other-version", "{}: {}", outcome, _REMEDY)
        if isinstance(outcome, ImportError)
        else outcome
    )
