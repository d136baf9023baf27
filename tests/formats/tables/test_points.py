"""Stops from GeoJSON, KML, GPX and WKT."""

import io
import json
import random
import zipfile

import pytest

from emvrp import InputError, read
from tests.formats.samples import notices, refused
from tests.intake.test_fuzz import damaged, refusals

STOPS = [("Depot", 7.1, 50.7, ""), ("Café", 7.2, 50.75, 120.5), ("Mill", 7.15, 50.6, 80)]
PLACES = [[x, y] for _, x, y, _ in STOPS]


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def point(*coordinates):
    return {"type": "Point", "coordinates": coordinates}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features}, ensure_ascii=False)


def each(template):
    return "\n".join(template.format(name=name, x=x, y=y, kg=kg) for name, x, y, kg in STOPS)


def kml(inner, more=""):
    place = "<Point><coordinates>\n {x},{y},0 </coordinates></Point>"
    placemarks = each(f"<Placemark><name>{{name}}</name>{inner}{place}</Placemark>")
    document = f"<Document><name>Round</name>{placemarks}{more}</Document>"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2">{document}</kml>'


def gpx(body):
    return f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{body}</gpx>'


def zipped(text, layer="<kml/>"):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("layers/all stops.kml", layer)
        archive.writestr("doc.kml", text)
    return buffer.getvalue()


LINK = "<kml><NetworkLink><Link><href>layers/all%20stops.kml</href></Link></NetworkLink></kml>"
FEATURES = [feature(point(x, y), name=name, kg=kg or None) for name, x, y, kg in STOPS]
KML = kml('<ExtendedData><Data name="kg"><value>{kg}</value></Data></ExtendedData>')
WAYPOINTS = each(
    '<wpt lat="{y}" lon="{x}"><time>2020-01-0{x:.0f}T09:00:00Z</time><name>{name}</name>'
    "<extensions><ogr:kg>{kg}</ogr:kg></extensions></wpt>"
)
FILES = {
    "a.geojson": collection(*FEATURES),
    "list.json": json.dumps(FEATURES, indent=1),
    "a.geojsons": "".join(f"\x1e{json.dumps(one)}\n" for one in FEATURES),
    "a.kml": KML,
    "schema.kml": kml(
        '<ExtendedData><SchemaData><SimpleData name="kg">{kg}</SimpleData></SchemaData></ExtendedData>'
    ),
    "balloon.kml": kml(
        "<description><![CDATA[<table><tr><th>{name}</th></tr><tr>\n<td>kg</td>\n<td>{kg}</td></tr></table>]]></description>"
    ),
    "prefixed.xml": KML.replace("<", "<k:").replace("<k:/", "</k:"),
    "a.gpx": gpx(WAYPOINTS),
    "route.gpx": gpx(f"<rte>{WAYPOINTS * 2}</rte>".replace("wpt", "rtept")),
    "both.gpx": gpx(WAYPOINTS + f"<rte>{WAYPOINTS}</rte>".replace("wpt", "rtept")),
    "wkt.csv": "WKT,name,kg\n" + each('"POINT ({x} {y})",{name},{kg}'),
    "ewkt.csv": "name;location;kg\n" + each('{name};"SRID=4326;Point Z({x} {y} 0)";{kg}'),
    "multi.tsv": "geom\tname\tkg\n" + each("MULTIPOINT (({x} {y}))\t{name}\t{kg}"),
}


@pytest.fixture
def load(save):
    return lambda content, name="stops", **options: read(save(content, name), capacity=900, **options)


def stated(problem):
    return problem.ids, problem.coordinates.tolist(), problem.demands.tolist(), problem.metric


CLEAN = (("Depot", "Café", "Mill"), PLACES, [0, 120.5, 80], "great-circle")


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_each_format_in_each_encoding(load, name, encoding):
    problem = load(f"\r\n{FILES[name]}\r\n\r\n".encode(encoding), name)
    assert (stated(problem), problem.heights) == (CLEAN, None)
    assert (
        "Windows-1252" in notices(problem)
        if encoding == "cp1252" and "é" in FILES[name]
        else not notices(problem)
    )


@pytest.mark.parametrize(
    "content", [*FILES.values(), zipped(KML), zipped(LINK, KML)], ids=[*FILES, "kmz", "layers"]
)
def test_a_format_is_known_by_its_content(load, content):
    assert stated(load(content)) == CLEAN


def test_xml_declares_its_encoding(load):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + KML.replace("Mill", "Młyn")
    assert load(text.encode("iso-8859-2")).ids[2] == "Młyn"


@pytest.mark.parametrize(
    "text",
    [
        each("POINT ({x} {y})"),
        "MULTIPOINT (7.1 50.7, 7.2 50.75,\n 7.15 50.6)",
        json.dumps({"type": "MultiPoint", "coordinates": PLACES}),
        json.dumps({"type": "GeometryCollection", "geometries": [point(*place) for place in PLACES]}),
        gpx(each('<wpt lat="{y}" lon="{x}"/>')),
    ],
)
def test_bare_points_are_counted(save, text):
    problem = read(save(text, "points"), depot="1")
    assert (problem.ids, problem.coordinates.tolist()) == (("1", "2", "3"), PLACES)


def test_a_feature_s_id_and_its_nested_properties(load):
    late = feature(point(7, 50.7), kg=5, window={"from": "8:00", "to": "9:30"}, needs=["ramp", "fridge"])
    problem = load(
        collection(FEATURES[0] | {"id": 0}, late | {"id": 12345678901234567890}),
        speed=40,
        columns={"needs": ""},
    )
    assert (problem.ids[1], problem.windows[1].tolist()) == ("12345678901234567890", [480, 570])
    assert problem.source.columns["needs"][1] == "ramp, fridge"


def test_a_moved_pin_outranks_the_coordinates_in_its_fields(load):
    moved, unpinned = (
        feature(point(7.3, 50.8), name="A", Lat=1, Lon=1),
        feature(None, name="B", Lat=50.9, Lon=7.4),
    )
    assert load(collection(feature(point(7, 50.7), name="Depot"), moved, unpinned)).coordinates[
        1:
    ].tolist() == [[7.3, 50.8], [7.4, 50.9]]


def test_heights(load):
    high = collection(
        *(feature(point(x, y, 100 * number), name=name) for number, (name, x, y, _) in enumerate(STOPS))
    )
    assert load(high).heights.tolist() == [0, 100, 200]
    assert load(FILES["a.gpx"].replace("<time>", "<ele>55</ele><time>")).heights.tolist() == [55] * 3
    above_ground = KML.replace(",0 ", ",30 ")
    assert load(above_ground).heights is None
    assert (
        load(above_ground.replace("<Point>", "<Point><altitudeMode>absolute</altitudeMode>")).heights[0] == 30
    )


def test_the_driver_sees_a_placemark_s_contact_but_not_its_data_twice(load):
    problem = load(
        kml(
            "<address>1 {name} Lane</address><phoneNumber>0228 1234</phoneNumber>"
            "<description>Ring &amp;amp; wait&lt;br&gt;kg: {kg}</description>"
            '<ExtendedData><Data name="kg"><value>{kg}</value></Data></ExtendedData>'
        )
    )
    contact = {role: problem.source.columns[found[0]][2] for role, found in problem.source.contact.items()}
    assert contact == {"address": "1 Mill Lane", "phone": "0228 1234", "notes": "Ring & wait"}


def test_folders_can_be_chosen_and_one_that_is_switched_off_is_hidden(load):
    later = "<Folder><name>Later</name><visibility>0</visibility><Placemark><name>Inn</name>"
    later += "<Point><coordinates>7,50.7</coordinates></Point></Placemark></Folder>"
    assert "1 hidden row is planned" in notices(load(kml("", later)))
    assert load(kml("", later), where={"folder": "Round"}).ids == CLEAN[0]


@pytest.mark.parametrize(
    "text",
    [
        collection(*FEATURES, feature({"type": "Polygon", "coordinates": []}, name="Zone")),
        kml(
            "",
            "<Placemark><name>Zone</name><LineString><coordinates>7,50 8,51</coordinates></LineString></Placemark>",
        ),
        gpx(WAYPOINTS + '<trk><name>Zone</name><trkseg><trkpt lat="1" lon="1"/></trkseg></trk>'),
        gpx(WAYPOINTS + '<rte><name>Zone</name><rtept lat="1" lon="1"/></rte>'),
    ],
)
def test_lines_and_areas_are_named(load, text):
    problem = load(text)
    assert (problem.ids, problem.source.notices[0]) == (CLEAN[0], "lines and areas are not planned: 'Zone'")


def test_a_depot_can_be_added_beside_well_known_text(load):
    assert load(FILES["wkt.csv"], depot_at="50.5,7.0").coordinates[0].tolist() == [7, 50.5]


def test_areas_beside_a_matrix_only_pass_through(load):
    stops = 'name,WKT\nDepot,POINT (7 50)\nA,"POLYGON ((7 50, 8 50, 8 51, 7 50))"\n'
    assert load(stops, matrix=[[0, 1], [1, 0]]).distances[0, 1] == 1


ENTITY = '<!DOCTYPE kml [<!ENTITY a "Mill">]>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ENTITY + KML, "XML entities"),
        ((ENTITY + FILES["a.gpx"]).encode("utf-16"), "XML entities"),
        (zipped(ENTITY + KML), "XML entities"),
        ("\n" + KML.replace("Mill", "Hay & Sons"), "line 6 is not valid XML"),
        (kml("", "<Folder>" * 5000 + "</Folder>" * 5000), "nested too deeply"),
        ('{"a":' + "[" * 200_000, "nested too deeply"),
        (LINK, "without network links"),
        (zipped(LINK, LINK), "without network links"),
        (KML.replace("7.2,50.75", "7,2,50,75"), "not a longitude and a latitude"),
        (FILES["a.gpx"].replace('lat="50.6"', ""), "row 3, .*blank"),
        (gpx("<trk/>"), "no points, only lines or areas"),
        (FILES["a.geojson"][:-3], "line 1 is not valid JSON"),
        ('{"stops": []}', "not a GeoJSON feature"),
        (collection(*FEATURES, feature(None, name="Lost", kg=1)), "row 4, .*blank"),
        (collection(feature(point(365_000, 5_620_000), name="Depot")), "WGS 84"),
        (
            collection(feature({"type": "MultiPoint", "coordinates": PLACES}, name="All")),
            "'All' has 3 points",
        ),
        (FILES["wkt.csv"].replace("POINT (7.15 50.6)", "LINESTRING (7 50, 8 51)"), "row 4, .*not one point"),
        (FILES["wkt.csv"].replace("7.15 50.6", "365000 5620000"), "row 4, .*WGS 84"),
        (FILES["wkt.csv"].replace("7.15 50.6", "7,15 50,6"), "row 4, .*not a point"),
    ],
    ids=lambda _: "",
)
def test_refusals(load, content, message):
    with refused(message):
        load(content)


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("intake.problems.MAX_TABLE_BYTES", FILES["a.gpx"]),
        ("formats.tables.points.kmz.MAX_TABLE_BYTES", zipped(KML)),
        ("formats.tables.points.markup.MAX_TABLE_CELLS", KML),
        ("formats.tables.points.features.MAX_TABLE_CELLS", FILES["a.geojson"]),
        ("formats.tables.points.features.MAX_CUSTOMERS", FILES["a.geojson"]),
    ],
    ids=lambda _: "",
)
def test_limits(load, monkeypatch, limit, content):
    monkeypatch.setattr(f"emvrp.{limit}", 1)
    with pytest.raises(InputError) as refusal:
        load(content)
    assert refusal.value.messages[0].code == "too-large"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", ["a.geojson", "a.kml", "balloon.kml", "both.gpx", "wkt.csv", "a.wkt", "a.kmz"]
)
def test_a_damaged_file_is_read_or_refused(load, name):
    rng = random.Random(name)

    def spoilt():
        if name != "a.kmz":
            return damaged(FILES.get(name) or each("POINT ({x} {y})"), rng)
        start = rng.randrange(len(data := zipped(KML)))
        return data[:start] + rng.randbytes(1) + data[start + 1 :]

    assert (
        0 < refusals(lambda content: load(content, name, depot_at="50,7"), (spoilt() for _ in range(150))) < 1
    )
