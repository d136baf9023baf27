"""Height maps, and the road's profile from the ground's."""

import gzip
import zipfile

import numpy as np
import pytest

from emvrp import InputError, read
from emvrp.roads.heights import HeightMap, tile_name
from emvrp.roads.raster import VOID
from emvrp.roads.smoothing import road_profile

# It rises by 1,000 m to the north, and by 100 m to the east.
SLOPE = np.add.outer(np.linspace(1000, 0, 11), np.linspace(0, 100, 11)).astype(">i2")


def heights(path, *points):
    return HeightMap(path).sample(np.array(points, float))[1].tolist()


@pytest.mark.parametrize("name", ["S03W071.hgt", "s03w071.hgt.gz", "S03W071.SRTMGL3.hgt.zip", "region.zip"])
def test_a_tile_lies_where_its_name_says(tmp_path, name):
    if name.endswith(".zip"):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("A19/S03W071.hgt", SLOPE.tobytes())
            archive.writestr("__MACOSX/._S03W071.hgt", "not a tile")
    else:
        (tmp_path / name).write_bytes((gzip.compress if name.endswith(".gz") else bytes)(SLOPE.tobytes()))
    points = (-71, -3), (-70, -2), (-70.75, -2.85), (-69.9, -2.5)
    for path in (tmp_path, tmp_path / name):
        assert heights(path, *points) == pytest.approx([0, 1100, 175, np.nan], nan_ok=True)
    assert tile_name(np.array(points[2])) == "S03W071"


def test_a_void_is_no_height_but_its_edge_has_one(save):
    grid = SLOPE.copy()
    grid[4:6, 4:6] = VOID
    on_map, found = HeightMap(save(grid.tobytes(), "N00E000.hgt")).sample(
        np.array([(0.45, 0.55), (0.55, 0.55)])
    )
    assert (on_map.all(), found.tolist()) == (True, pytest.approx([np.nan, 610], nan_ok=True))


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (SLOPE.tobytes()[:-2], "N00E000.hgt", "cut off"),
        (SLOPE.tobytes(), "alps.hgt", "a name like N42E001"),
        (b"text", "N00E000.hgt.zip", "cannot read the archive"),
        (b"text", "N00E000.hgt.gz", "cannot read the tile"),
        (b"text", "notes.txt", "no SRTM .hgt file"),
    ],
)
def test_a_bad_map_is_named(save, content, name, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        heights(save(content, name), (0.5, 0.5))


def test_a_geotiff_in_metres_east_and_north(tmp_path, save):
    rasterio = pytest.importorskip("rasterio")
    # In UTM zone 32, 9° east is 500 km, and 45° north is 4,982,950.4 m. The map spans four blocks.
    north, east = np.mgrid[600:0:-1, :600] * 10.0
    ground = (north / 10 + east / 100).astype("float32")
    ground[:50] = -9999
    place = {"crs": "EPSG:32632", "transform": rasterio.Affine(10, 0, 494_880, 0, -10, 4_988_000)}
    with rasterio.open(
        tmp_path / "a.tif", "w", "GTiff", 600, 600, 1, dtype="float32", nodata=-9999, **place
    ) as f:
        f.write(ground, 1)
    on_map, found = HeightMap(tmp_path / "a.tif").sample(np.array([(9, 45), (9, 45.044), (9.1, 45)]))
    assert on_map.tolist() == [True, True, False]
    assert found == pytest.approx([95.54 + 51.15, np.nan, np.nan], abs=0.01, nan_ok=True)
    with pytest.raises(InputError, match=r"b\.tif: cannot read it as a GeoTIFF"):
        HeightMap(save("text", "b.tif"))


def geotiff(path, crs, height):
    rasterio = pytest.importorskip("rasterio")
    place = {"crs": crs, "transform": rasterio.Affine(0.5, 0, 0, 0, -0.5, 1)}
    with rasterio.open(path, "w", "GTiff", 2, 2, 1, dtype="float32", **place) as file:
        file.write(np.full((2, 2), height, "float32"), 1)
    return path


@pytest.mark.parametrize(
    ("stored", "height"), [(-400, -400), (-9999, np.nan), (-3e38, np.nan), (np.nan, np.nan)]
)
def test_a_void_that_a_geotiff_does_not_declare_is_no_pit(tmp_path, stored, height):
    found = heights(geotiff(tmp_path / "a.tif", "EPSG:4326", stored), (0.5, 0.5))
    assert found == pytest.approx([height], nan_ok=True)


@pytest.mark.parametrize(
    ("crs", "message"),
    [('LOCAL_CS["site",UNIT["metre",1]]', "where on earth"), ("ESRI:104905", "cannot read it")],
)
def test_a_geotiff_of_a_building_site_or_of_mars_is_named(tmp_path, crs, message):
    with pytest.raises(InputError, match=rf"a\.tif: .*{message}"):
        heights(geotiff(tmp_path / "a.tif", crs, 5), (0.5, 0.5))


def test_a_link_to_a_tile_goes_by_its_own_name(save, tmp_path):
    (tmp_path / "N00E000.hgt").symlink_to(save(SLOPE.tobytes(), "3f9a"))
    assert heights(tmp_path, (0.5, 0.5)) == [550]


ALONG = np.arange(0, 10_001, 50.0)


def climb(ground):
    return np.diff(road_profile(ground, 50, ground[0], ground[-1])).clip(0).sum()


def tent(height, half_width):
    return height * (1 - np.abs(ALONG - 5000) / half_width).clip(0)


def test_an_even_slope_stays_as_it_is():
    assert road_profile(0.08 * ALONG, 50, 0, 800) == pytest.approx(0.08 * ALONG)


def test_a_pass_is_kept_but_a_tunnel_a_bridge_and_noise_are_not():
    assert climb(tent(500, 5000)) > 475
    assert climb(tent(500, 1500)) == climb(tent(-120, 250)) == 0
    assert climb(np.random.default_rng(0).normal(0, 5, len(ALONG))) < 25  # raw, it climbs over 500 m


@pytest.mark.parametrize("ground", [[np.nan, np.nan], [90, np.nan, np.nan, 95], [7, 7]])
@pytest.mark.parametrize("step", [0, 30])
def test_a_profile_ends_at_its_stops_whatever_the_map_says(ground, step):
    profile = road_profile(np.array(ground, float), step, 100, 103)
    assert profile == pytest.approx(np.linspace(100, 103, len(ground)))


def ramp(path, crs, left, top, step, unit=None):
    """Four cells from west to east, at 100, 200, 300 and 400."""
    rasterio = pytest.importorskip("rasterio")
    place = {"crs": crs, "transform": rasterio.Affine(step, 0, left, 0, -step, top)}
    with rasterio.open(path, "w", "GTiff", 4, 1, 1, dtype="int16", **place) as file:
        file.write(np.array([[100, 200, 300, 400]], "int16"), 1)
        file.units = [unit] if unit else file.units
    return path


@pytest.mark.parametrize(
    ("unit", "metres"),
    [(None, 100), ("Meter", 100), ("cm", 1), ("decimetres", 10), ("dm", 10), ("US survey foot", 30.48)],
)
def test_a_geotiff_s_unit(tmp_path, unit, metres):
    height_map = HeightMap(ramp(tmp_path / "a.tif", "EPSG:4326", 0, 1, 1, unit))
    assert (height_map.sample(np.array([(0.5, 0.5)]))[1].tolist(), height_map.notices) == ([metres], [])


@pytest.mark.parametrize(
    ("crs", "unit", "metres", "assumed"),
    [("EPSG:2263", None, 30.48, True), ("EPSG:2263", "m", 100, False), ("EPSG:2263+5703", None, 100, False)],
)
def test_heights_beside_a_grid_in_feet_are_feet_unless_they_say(tmp_path, crs, unit, metres, assumed):
    path = ramp(tmp_path / "a.tif", crs, 980_000, 220_000, 50_000, unit)  # Long Island's state plane
    stops = [{"name": "Depot", "lat": 40.7, "lon": -74}, {"name": "A", "lat": 40.71, "lon": -74}]
    problem = read(stops, heights=path)
    assert problem.heights.tolist() == [metres] * 2
    assert ("read as feet" in " ".join(problem.source.notices)) == assumed


@pytest.mark.parametrize(
    ("crs", "left", "top", "step"),
    [
        ("EPSG:4326", 178, -16, 1),
        ("EPSG:4326", -182, -16, 1),
        ("EPSG:3857", 19_814_869, -1_804_723, 111_319.5),
        ("EPSG:3832", 3_116_946, -1_792_952, 111_319.5),
        ("EPSG:32760", 606_700, 8_230_000, 106_800),
    ],
)
def test_a_geotiff_that_crosses_the_antimeridian(tmp_path, crs, left, top, step):
    points = (179.5, -16.5), (180, -16.5), (-179.5, -16.5), (-170, -16.5), (0, -16.5)
    found = heights(ramp(tmp_path / "a.tif", crs, left, top, step), *points)
    assert found == pytest.approx([200, 250, 300, np.nan, np.nan], abs=1, nan_ok=True)


def test_a_geotiff_from_0_to_360_degrees(tmp_path):
    assert heights(ramp(tmp_path / "a.tif", "EPSG:4326", 0, 45, 90), (45, 0), (-45, 0)) == [100, 400]
