"""A GeoTIFF height map in any projection. Only the blocks that hold a point are read, so it may be large."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import FileName, Message
from emvrp.roads.raster import VOID, interpolate
from emvrp.text.files import located

BLOCK = 512
FOOT = 0.3048
# The metres in each unit of height. A file names its unit in free text.
UNITS = {
    r"ft|foot|feet": FOOT,
    r"\bmm\b|millimet": 0.001,
    r"\bcm\b|[cz]entimet": 0.01,
    r"\bdm\b|de[cz]imet": 0.1,
    r"\bkm\b|kilomet": 1000.0,
    r"\bm\b|\bmet(er|re|ro)|\bm?a\.?m?\.?s\.?l\b": 1.0,
}
USUAL_NO_DATA = -9999  # this or less marks a void, even in a file that does not say so
DEGREES = "EPSG:4326"


class GeoTiff:
    """`notices` gets any doubt about the unit of its heights."""

    def __init__(self, file: Path, notices: list[Message]) -> None:
        self._file = file
        with self._opened() as raster:
            if raster.crs is None or not (raster.crs.is_geographic or raster.crs.is_projected):
                raise InputError("map-not-placed", "the picture does not say where on earth it lies")
            if raster.count > 2 or raster.dtypes[0] == "uint8":
                raise InputError(
                    "not-a-height-map", "this is a picture in colours or shades, not a map of heights"
                )
            self._west, self._south, self._width, self._north = _extent(raster)
            self._metres = _metres_per_unit(raster, notices)

    def sample(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        longitudes, latitudes = points.T
        covered = (longitudes - self._west) % 360 <= self._width
        covered &= (latitudes >= self._south) & (latitudes <= self._north)
        if not covered.any():
            return covered, np.empty(0)
        with located(FileName(str(self._file))), self._opened() as raster:
            from rasterio.warp import transform

            x, y = np.array(transform(DEGREES, raster.crs, *points[covered].T))
            if period := _period(raster.crs):
                x = _box(raster)[0] + (x - _box(raster)[0]) % period
            to_cells = np.reshape(~raster.transform, (3, 3))[1::-1]
            cells = (to_cells @ [x, y, np.ones(len(x))]).T  # as (row, column)
            inside = ((cells >= 0) & (cells <= raster.shape)).all(axis=1)
            covered[covered] = inside
            centred = (cells[inside] - 0.5).clip(0)  # a sample is its cell's centre
            return covered, _heights(raster, centred) * self._metres

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        try:
            import rasterio
            from rasterio._err import CPLE_BaseError  # GDAL's own errors, which have no public name
        except ImportError:
            raise InputError(
                "missing-extra", 'GeoTIFF needs the geotiff extra: in the checkout, pip install ".[geotiff]"'
            ) from None
        try:
            with (
                warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning),
                rasterio.open(self._file, driver="GTiff") as raster,
            ):
                yield raster
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, CPLE_BaseError) as error:
            raise InputError("damaged-file", "cannot read it as a GeoTIFF: {}", error) from None


def _box(raster: Any) -> tuple[float, float, float, float]:
    """Its least and its greatest x and y, however its grid is turned."""
    corners = [(column, row, 1) for column in (0, raster.width) for row in (0, raster.height)]
    x, y, _ = np.reshape(raster.transform, (3, 3)) @ np.transpose(corners)
    return x.min(), y.min(), x.max(), y.max()


def _extent(raster: Any) -> tuple[float, float, float, float]:
    """Its west, south, width and north in degrees. Across 180°, its east is less than its west."""
    from rasterio.warp import transform_bounds

    left, _, right, _ = box = _box(raster)
    west, south, east, north = transform_bounds(raster.crs, DEGREES, *box)
    is_world = right - left >= (_period(raster.crs) or math.inf) * 0.9
    return west, south, 360 if is_world else (east - west) % 360 or 360, north


def _period(crs: Any) -> float | None:
    """The world's width, in a grid that may run on past 180°: from 179 to 181, say, or from 0 to 360."""
    from rasterio.warp import transform

    if crs.is_geographic:
        return round(math.tau / crs.units_factor[1], 6)
    if crs.to_dict().get("proj") not in ("merc", "webmerc", "eqc"):
        return None
    x, _ = transform(DEGREES, crs, [0, 1, 2], [0, 0, 0])
    return 360 * float(np.abs(np.diff(x)).min())


def _metres_per_unit(raster: Any, notices: list[Message]) -> float:
    """GDAL gives a band the unit of the file's vertical system. Some programs write a tag instead."""
    tags = {key.lower(): value for key, value in (raster.tags() | raster.tags(1)).items()}
    stated = raster.units[0] or tags.get("units") or tags.get("unit") or ""
    for name, metres in UNITS.items():
        if re.search(name, stated, re.IGNORECASE):
            return metres
    in_feet = raster.crs.is_projected and math.isclose(raster.crs.linear_units_factor[1], FOOT, rel_tol=1e-4)
    if in_feet or stated:
        notices.append(
            Message(
                "assumed-unit",
                "a height map names no known unit, so its heights were read as {}: "
                "if they are not, give its band a unit, such as m or ft",
                "feet, like its grid" if in_feet else "metres",
            )
        )
    return FOOT if in_feet else 1.0


def _heights(raster: Any, cells: np.ndarray) -> np.ndarray:
    heights, corners = np.empty(len(cells)), cells.astype(int) // BLOCK * BLOCK
    for top, left in np.unique(corners, axis=0).tolist():
        rows = top, min(top + BLOCK + 1, raster.height)
        columns = left, min(left + BLOCK + 1, raster.width)
        grid = raster.read(1, window=(rows, columns), masked=True, out_dtype="float64").filled(VOID)
        here = (corners == (top, left)).all(axis=1)
        heights[here] = interpolate(
            np.where(grid > USUAL_NO_DATA, grid, VOID), *(cells[here] - (top, left)).T
        )
    return heights * raster.scales[0] + raster.offsets[0]
