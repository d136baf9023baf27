"""A real OSRM server on this machine, from the osrm-bindings package."""

import gzip
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path


def prepare(roads: Path, folder: Path) -> Path:
    """Make an OpenStreetMap extract, .osm.pbf, .osm or .osm.gz, ready to serve from `folder`."""
    zipped = roads.suffix == ".gz"
    copy = folder / ("map.osm.pbf" if roads.suffix == ".pbf" else "map.osm")
    copy.write_bytes(gzip.decompress(roads.read_bytes()) if zipped else roads.read_bytes())
    prepared = folder / "map.osrm"
    for tool, *arguments in (
        ("osrm-extract", "-p", str(_home() / "share/profiles/car.lua"), str(copy)),
        ("osrm-contract", str(prepared)),
    ):
        subprocess.run([_home() / "bin" / tool, "-t", "1", *arguments], check=True, capture_output=True)
    return prepared


@contextmanager
def serving(prepared: Path, *flags: str) -> Iterator[str]:
    """The server's address, while it runs."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        host, port = free.getsockname()
    command = [
        _home() / "bin/osrm-routed",
        "-t",
        "1",
        "-l",
        "ERROR",
        "-i",
        host,
        "-p",
        str(port),
        *flags,
        prepared,
    ]
    with subprocess.Popen(list(map(str, command))) as process:
        try:
            while not _listens(host, port):
                if process.poll() is not None:
                    raise RuntimeError("the OSRM server did not start")
                time.sleep(0.05)
            yield f"http://{host}:{port}"
        finally:
            process.kill()


def _listens(host: str, port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


def _home() -> Path:
    if not (spec := find_spec("osrm")) or not spec.origin:
        raise ImportError("a real OSRM server needs the test-osrm extra and Python 3.12 or later")
    return Path(spec.origin).parent
