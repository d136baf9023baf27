"""OSRM's tools turn a cut into the files that its engine answers from."""

import hashlib
import os
import subprocess
import sys
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile

from emvrp.errors import InputError
from emvrp.roads.mapfile import MapFile, map_library
from emvrp.roads.offline import memory
from emvrp.roads.offline.cut import ROADS, Cut
from emvrp.roads.offline.restrictions import Closures
from emvrp.roads.progress import announce

PROFILE = Path(__file__).with_name("profile.lua")
BASE = "roads.osrm"
TRUCK_SPEED_SHARE, TRUCK_TOP_SPEED = 0.9, 80  # of a car's on the same road; km/h
_KILLED = (-9 % 256, 137)  # the exit codes of a tool that the system ends for its memory
_FOR_BUILDING = (".cnbg", ".cnbg_to_ebg", ".ebg", ".enw", ".restrictions", ".turn_penalties_index")


def prepare(map_file: MapFile, cut: Cut, closures: Closures) -> Path:
    """The base name of the engine's files, which are made unless they have been kept."""
    vehicle = _as_lua(closures, cut.ferries)
    recipe = "\n".join([version("osrm-bindings"), cut.folder.name, PROFILE.read_text("utf-8"), vehicle])
    name = f"osrm-{hashlib.sha256(recipe.encode()).hexdigest()[:16]}"
    return map_file.derived(name, partial(_build, cut, vehicle)) / BASE


def _as_lua(closures: Closures, ferries: bool) -> str:
    """Only numbers and truth values: no text of the map becomes code."""

    def ids(entries: frozenset[tuple[str, int]]) -> str:
        tables = (
            f"{where} = {{{', '.join(f'[{id:d}] = true' for at, id in sorted(entries) if at == where)}}}"
            for where in ("node", "forward", "backward")
        )
        return f"{{{', '.join(tables)}}}"

    return (
        f"return {{truck = {str(closures.truck).lower()}, ferries = {str(ferries).lower()},\n"
        f"speed_share = {TRUCK_SPEED_SHARE}, top_speed = {TRUCK_TOP_SPEED},\n"
        f"closed = {ids(closures.closed)},\naccess_only = {ids(closures.access_only)}}}\n"
    )


def _build(cut: Cut, vehicle: str, folder: Path) -> None:
    memory.require_memory(cut.nodes, memory.free_bytes())
    (folder / "vehicle.lua").write_text(vehicle)
    (profile := folder / PROFILE.name).write_bytes(PROFILE.read_bytes())
    announcement = 0.35, "finding the junctions and turns"
    _run(folder, announcement, "extract", "-p", profile, "-o", folder / BASE, cut.folder / ROADS)
    _run(folder, (0.6, "finding the quickest ways"), "contract", folder / BASE)
    for suffix in _FOR_BUILDING:
        (folder / f"{BASE}{suffix}").unlink(missing_ok=True)


def _run(folder: Path, announcement: tuple[float, str], tool: str, *arguments: object) -> None:
    psutil, free = map_library("psutil"), memory.free_bytes()
    profiles = Path(map_library("osrm").__file__).parent / "share" / "profiles"
    with TemporaryFile() as log:
        process = psutil.Popen(
            [sys.executable, "-m", "osrm", tool, "-l", "WARNING", *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"EMVRP_OSRM_PROFILES": str(profiles)},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        try:
            while process.poll() is None:
                announce("preparing the map", *announcement)
                with suppress(psutil.Error):  # it is still running, or has just ended
                    if sum(child.memory_info().rss for child in process.children(recursive=True)) > free:
                        raise memory.out_of_memory(free)
                    process.wait(0.2)
        finally:
            with suppress(psutil.Error):
                for each in (*process.children(recursive=True), process):
                    each.kill()
            process.wait()
        log.seek(0)
        said = log.read().decode(errors="replace").strip()
    if process.returncode in _KILLED or "bad_alloc" in said:
        raise memory.out_of_memory(free)
    if "no edges remaining" in said:
        raise InputError("no-roads", "the map has no roads that the vehicle may use")
    if process.returncode:
        cause = said.rpartition("[error]")[2].strip()[:300] or f"exit code {process.returncode}"
        raise InputError("preparation-failed", "OSRM could not prepare the map: {!r}", cause)
