"""Whether this machine can prepare so many roads."""

from contextlib import suppress
from pathlib import Path

from emvrp.errors import InputError
from emvrp.roads.mapfile import map_library

# The peak of OSRM's tools, with a margin over what validation/maps.py measures.
BYTES_AT_LEAST, BYTES_PER_NODE = 200_000_000, 700
# A container's limit, under each version of Linux's control groups.
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def free_bytes() -> int:
    psutil = map_library("psutil")
    limits = [psutil.virtual_memory().available]
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()) - psutil.Process().memory_info().rss)
    with suppress(AttributeError):  # not every system can limit a process
        if (most := psutil.Process().rlimit(psutil.RLIMIT_AS)[0]) > 0:
            limits.append(most)
    return int(min(limits))


def require_memory(nodes: int, free: int) -> None:
    """For roads that are drawn through so many points."""
    if BYTES_AT_LEAST + nodes * BYTES_PER_NODE > free:
        raise out_of_memory(free)


def out_of_memory(free: int) -> InputError:
    return InputError(
        "too-large",
        "preparing the roads around the stops needs more than the {:,.1f} GB of memory that are free: "
        "plan a smaller area at a time, or use {osrm}",
        free / 1e9,
    )
