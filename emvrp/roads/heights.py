"""Height maps: SRTM's tiles, and GeoTIFF files."""

import gzip
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Protocol

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import FileName, Message
from emvrp.roads.geotiff import GeoTiff
from emvrp.roads.raster import interpolate
from emvrp.text.files import located

TILE_NAME = re.compile(r"([NS])(\d\d)_?([EW])(\d{3})", re.IGNORECASE)
MOST_TILE_BYTES = 2 * 3601**2  # a sample for each second of arc
SUFFIXES = (".hgt", ".hgt.gz", ".zip", ".tif", ".tiff")


class Sheet(Protocol):
    def sample(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which of the (longitude, latitude) points it covers, and their heights: NaN in a void."""


class HeightMap:
    """A file or a folder of them. Where two overlap, the first by name counts, and the next fills its voids."""

    def __init__(self, path: Path) -> None:
        with located(FileName(str(path))):
            if not path.exists():
                raise InputError("unreadable-file", "there is no such file or folder")
            files = [f for f in (sorted(path.rglob("*")) if path.is_dir() else [path]) if _is_map(f)]
        self.notices: list[Message] = []
        self._sheets = [sheet for file in files for sheet in _sheets(file.absolute(), self.notices)]
        if not self._sheets:
            raise InputError(
                "not-a-height-map", "this holds no SRTM .hgt file, zipped or not, and no GeoTIFF"
            ).at(FileName(str(path)))

    def sample(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which of the (longitude, latitude) points are on the map, and every point's height, or NaN."""
        on_map, heights = np.zeros(len(points), bool), np.full(len(points), np.nan)
        for sheet in self._sheets:
            if len(open_places := np.flatnonzero(np.isnan(heights))):
                covered, found = sheet.sample(points[open_places])
                on_map[open_places[covered]], heights[open_places[covered]] = True, found
        return on_map, heights.round(3)  # to the millimetre, so that level ground stays exactly level


def tile_name(point: np.ndarray) -> str:
    """The SRTM tile that holds a (longitude, latitude) point."""
    west, south = map(math.floor, point)
    return f"{'NS'[south < 0]}{abs(south):02d}{'EW'[west < 0]}{abs(west):03d}"


def _is_map(file: Path) -> bool:
    return file.name.lower().endswith(SUFFIXES) and not file.name.startswith(".")


def _sheets(file: Path, notices: list[Message]) -> Iterator[Sheet]:
    with located(FileName(str(file))):
        if file.suffix.lower() in (".tif", ".tiff"):
            yield GeoTiff(file, notices)
        elif file.suffix.lower() == ".zip":
            try:
                with zipfile.ZipFile(file) as archive:
                    members = [name for name in archive.namelist() if name.lower().endswith(".hgt")]
            except (OSError, zipfile.BadZipFile) as error:
                raise InputError("damaged-file", "cannot read the archive: {}", error) from None
            yield from (Tile(file, member) for member in members if _is_map(Path(member)))
        else:
            yield Tile(file)


class Tile:
    """A degree square of big-endian metres, in rows from the north. Only its name says where it lies."""

    def __init__(self, file: Path, member: str | None = None) -> None:
        self._file, self._member = file, member
        name = Path(member or file).name
        if not (corner := TILE_NAME.search(name)):
            raise InputError(
                "map-not-placed",
                "{!q} does not say where it lies: an SRTM tile has a name like N42E001.hgt",
                name,
            )
        self._south = int(corner[2]) * (1 if corner[1] in "Nn" else -1)
        self._west = int(corner[4]) * (1 if corner[3] in "Ee" else -1)

    def sample(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        east, north = (points - (self._west, self._south)).T
        covered = (east >= 0) & (east <= 1) & (north >= 0) & (north <= 1)
        if not covered.any():
            return covered, np.empty(0)
        steps = len(self._grid) - 1
        return covered, interpolate(self._grid, (1 - north[covered]) * steps, east[covered] * steps)

    @cached_property
    def _grid(self) -> np.ndarray:
        with located(FileName(str(self._file))):
            try:
                data = self._read()
            except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
                raise InputError(
                    "damaged-file", "cannot read the tile: {}", getattr(error, "strerror", None) or error
                ) from None
            side = math.isqrt(len(data) // 2)
            if side < 2 or len(data) != 2 * side**2:
                raise InputError(
                    "damaged-file", "its {:,} bytes are no square of SRTM samples: is it cut off?", len(data)
                )
        return np.frombuffer(data, ">i2").reshape(side, side)

    def _read(self) -> bytes:
        if self._member:
            with zipfile.ZipFile(self._file) as archive, archive.open(self._member) as member:
                return member.read(MOST_TILE_BYTES + 1)
        with gzip.open(self._file) if self._file.suffix.lower() == ".gz" else self._file.open("rb") as file:
            return file.read(MOST_TILE_BYTES + 1)
