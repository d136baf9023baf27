"""A GeoTIFF height map in any projection. Only the blocks that hold a point are read, so it may be large."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import FileName
from emvrp.roads.raster import VOID, interpolate
from emvrp.text.files import located

BLOCK = 512
METRES_PER_FOOT = 0.3048
USUAL_NO_DATA = -9999  # this or less marks a void, even in a file that does not say so
DEGREES = "EPSG:4326"


class GeoTiff:
    def __init__(self, file: Path) -> None:
        self._file = file
        with self._opened() as raster:
            from rasterio.warp import transform_bounds

            if raster.crs is None or not (raster.crs.is_geographic or raster.crs.is_projected):
                raise InputError("map-not-placed", "the picture does not say where on earth it lies")
            if raster.count > 2 or raster.dtypes[0] == "uint8":
                raise InputError(
                    "not-a-height-map", "this is a picture in colours or shades, not a map of heights"
                )
            self._bounds = np.sort(
                np.reshape(transform_bounds(raster.crs, DEGREES, *raster.bounds), (2, 2)), 0
            )

    def sample(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        covered = ((points >= self._bounds[0]) & (points <= self._bounds[1])).all(axis=1)
        if not covered.any():
            return covered, np.empty(0)
        with located(FileName(str(self._file))), self._opened() as raster:
            from rasterio.warp import transform

            x, y = np.array(transform(DEGREES, raster.crs, *points[covered].T))
            to_cells = np.reshape(~raster.transform, (3, 3))[1::-1]
            cells = (to_cells @ [x, y, np.ones(len(x))]).T  # as (row, column)
            inside = ((cells >= 0) & (cells <= raster.shape)).all(axis=1)
            covered[covered] = inside
            return covered, _heights(raster, (cells[inside] - 0.5).clip(0))  # a sample is its cell's centre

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
    in_feet = any(word in (raster.units[0] or "").lower() for word in ("ft", "foot", "feet"))
    return (heights * raster.scales[0] + raster.offsets[0]) * (METRES_PER_FOOT if in_feet else 1)
