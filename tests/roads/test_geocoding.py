"""Addresses of many countries, on a map whose every house is known."""

# ruff: noqa: RUF001 - one address is in Cyrillic

from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emvrp.roads.geocoding.gazetteer import apart
from emvrp.roads.geocoding.matching import Geocoder
from emvrp.roads.mapfile import MapFile
from tests.roads.maps import needs_maps
from validation.drawn_map import DrawnMap, degrees

pytestmark = needs_maps

# A street, a number, a postcode and a town as the map has them, and then ways to write that address.
HOUSES = """
Hauptstraße|12|95463|Bindlach|Hauptstr. 12, Bindlach|HAUPTSTRASSE 12 95463 BINDLACH|12 Haupt-Str, D-95463 Bindlach
Hauptstraße|12|95500|Mühlheim am Main|Hauptstrasse 12, Muehlheim|95500, Hauptstr., 12|Hauptstr.12, Mühlheim am Main
Gartenstraße|1|95448|Bayreuth|Gartenstrae 1, Bayreuth
Straße des 17. Juni|135a|10623|Berlin|Str. des 17. Juni 135 A, Berlin|Firma Rose, Straße des 17. Juni 135a, 10623
Sankt-Anna-Gasse|3-7|9000|St. Gallen|St. Annag. 5, 9000 St. Gallen|St.-Anna-Gasse 3 - 7, Sankt Gallen
Ringweg|4|01067|Dresden|Ringweg 4/2, 1067|Ringweg Nr. 4, Top 7, Dresden|Rignweg 4, Dresden|Ringweg 4, Dresdn
Rue du Général Leclerc|8 bis|75014|Paris|8bis, r. du Gén. Leclerc, 75014 Paris Cedex 14|8 B rue General Leclerc Paris
Boulevard Saint-Michel|21|69002|Lyon|21 bd St Michel, Lyon|Bât. C, 21 boulevard Saint Michel, 69002 LYON
Rue du 8 Mai 1945|2|21000|Dijon|2 rue du 8 mai 1945, 21000 Dijon
Via Giuseppe Garibaldi|14|20121|Milano|Via Garibaldi, 14 - 20121 Milano (MI)|V. G. Garibaldi n. 14, Milano
Piazza IV Novembre|3/A|06123|Perugia|P.zza 4 Novembre 3a, Perugia
Calle de Alcalá|45|28014|Madrid|C/ Alcala, 45, 3º B, 28014 Madrid|Alcalá 45, Madrid|Alcalá nº 45, 2º izda, Madrid
Avinguda d'Icària|9|08005|Barcelona|Av. Icaria 9 08005 Barcelona
Burgemeester de Withstraat|27|3732 EK|De Bilt|Burg. de Withstr. 27, 3732EK De Bilt|Burg. de Withstraat 27-2, 3732 EK
Tweede Jan Steenstraat|5|1073 VK|Amsterdam|2e Jan Steenstraat 5, Amsterdam
Storgatan|7|114 55|Växjö|Storg. 7, 114 55 Vaxjo|Storgatan 7 11455 VÄXJÖ
Søndre Åvej|2|8000|Århus|Soendre Aavej 2, 2. th, 8000 Aarhus C
Mannerheimintie|13 A, 5. krs.|00100|Helsinki|Mannerheimintie 13 A 5, 00100 Helsinki|Mannerheimvägen 13a, Helsingfors
Rantatie|4|02230|Espoo|Rantat. 4, Espoo|RANTATIE 4 as 2, FI-02230 ESPOO
Adama Mickiewicza|10|31-120|Łódź|ul. Mickiewicza 10/4, 31-120 Lodz|ulica Adama Mickiewicza 10 m. 4, Łódź
Vinohradská|1234/12|120 00|Praha|Vinohradska 12, Praha 2|Vinohradská 1234/12, 120 00 Praha
Тверская улица|7 к2|125009|Москва|г. Москва, ул. Тверская, д. 7, корп. 2|125009, Tverskaya ul., 7k2
St John's Road|22|BS8 2EZ|Bristol|Flat 3, 22 St. Johns Rd, Clifton, Bristol BS8 2EZ|22 Saint John's Road BS8 9XX
Mill Lane|Rose Cottage|GL5 1AA|Stroud|Rose Cottage, Mill Ln, Stroud
North Main Street|1200|62701|Springfield|1200 N Main St Apt 4, Springfield, IL 62701-1234|1200 Main St, Springfield
West 42nd Street|10350|10036|Gotham|10350 W 42 St #12, Gotham, NY 10036, USA|10350 W. 42nd St. Gotham NY
""".strip().splitlines()
HOUSES = [line.split("|") for line in HOUSES]
OTHER_NAMES = {"Mannerheimintie": {"name:sv": "Mannerheimvägen"}, "Helsinki": {"name:sv": "Helsingfors"}}
FAR = -100_000  # metres north, where the county of Wold lies


def street(drawn, name, start, length=600):
    line = [start, (start[0] + length, start[1])]
    drawn.way(line, {"highway": "residential", "name": name} | OTHER_NAMES.get(name, {}))


def house(drawn, point, number, name=None, **more):
    tags = {"housenumber" if str(number)[0].isdigit() else "housename": number, "street": name, **more}
    return drawn.node(point, {f"addr:{key}": value for key, value in tags.items() if value})


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def boundary(drawn, corners, **tags):
    drawn.relation([("way", drawn.way(box(*corners), {}), "outer")], {"type": "boundary", **tags})


def draw_wold(drawn):
    """No house here names its town. Aston and Barton have boundaries; the two Newtons and the others have none."""
    boundary(
        drawn, (-1000, FAR - 3000, 5000, FAR + 3000), boundary="administrative", admin_level=6, name="Wold"
    )
    for name, west, code in (("Aston", 0, "4001"), ("Barton", 2000, "4002")):
        corners = (west, FAR - 2000, west + 2000, FAR + 2000)
        boundary(drawn, corners, boundary="administrative", admin_level=8, name=name)
        boundary(drawn, corners, boundary="postal_code", postal_code=code)
        house(drawn, (west + 1000, FAR + 20), 1, "Long Road")
    street(drawn, "Long Road", (100, FAR), 3800)
    for number, east in ((2, 200), (6, 400), (40, 3500)):
        house(drawn, (east, FAR - 20), number, "Long Road")
    for name, north in (
        ("Hill Road", 300),
        ("Oak Court", 500),
        ("Lindenweg", 700),
        ("Auweg", 900),
        ("Äueweg", 1100),
        ("Roweg", 1300),
        ("Roleweg", 1700),
    ):
        street(drawn, name, (100, FAR + north))
        house(drawn, (200, FAR + north + 20), 3, name)
    street(drawn, "Lindanweg", (2100, FAR + 700))
    ends = [(100, FAR - 500), (300, FAR - 500), (1300, FAR - 500)]
    for point, number in zip(ends, (2, 10, 50), strict=True):
        house(drawn, point, number, "Even Row")
    drawn.way(ends, {"addr:interpolation": "even"})
    members = [("node", house(drawn, (500, FAR - 900), 8), "house")]
    drawn.relation(members, {"type": "associatedStreet", "name": "Rue Basse"})
    drawn.way(box(800, FAR - 1220, 840, FAR - 1180), {"addr:housenumber": "5;7", "addr:street": "Yard"})
    court = [("way", drawn.way(box(900, FAR - 1520, 940, FAR - 1480), {}), "outer")]
    drawn.relation(court, {"type": "multipolygon", "addr:housenumber": "9", "addr:street": "Yard"})
    for east in (100, 700):
        house(drawn, (east, FAR + 1500), 4, "Twin Way")
    for name, east in (("Newton", 20_000), ("Newton", 40_000), ("Overby", 60_000), ("Netherby", 63_000)):
        drawn.node((east, FAR), {"place": "village", "name": name})
        street(drawn, "Church Lane", (east - 50, FAR + 100), 100)
    house(drawn, (20_000, FAR + 120), 5, "Church Lane", postcode="5001")
    house(drawn, (63_000, FAR + 120), 5, "Church Lane")
    for east, postcode, number in ((100_000, "6001", 5), (200_000, "7001", 6)):
        house(drawn, (east, FAR), number, "Dorfweg", city="Neudorf", postcode=postcode)
    street(drawn, "Waldweg", (100_950, FAR), 100)
    for name, west in (("Westend", 300_000), ("Eastend", 302_000)):
        boundary(
            drawn,
            (west, FAR - 900, west + 2000, FAR + 900),
            boundary="administrative",
            admin_level=8,
            name=name,
        )
    drawn.node((301_000, FAR), {"place": "city", "name": "Metropolis"})
    house(drawn, (303_000, FAR), 2, "Dock Road")
    drawn.node((80_000, FAR), {"place": "hamlet", "name": "Euben"})
    house(drawn, (80_100, FAR), 5, place="Euben")


@pytest.fixture(scope="module")
def find(tmp_path_factory):
    drawn = DrawnMap()
    for index, (name, number, postcode, town, *_) in enumerate(HOUSES):
        drawn.node((0, 20_000 * index + 300), {"place": "town", "name": town} | OTHER_NAMES.get(town, {}))
        street(drawn, name, (0, 20_000 * index))
        house(drawn, (50, 20_000 * index + 20), number, name, postcode=postcode, city=town)
        house(drawn, (500, 20_000 * index + 20), 99, name)
    draw_wold(drawn)
    folder = tmp_path_factory.mktemp("map")
    (folder / "map.osm").write_text(drawn.xml(), "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EMVRP_CACHE_DIR", str(folder))
        with closing(Geocoder(MapFile(folder / "map.osm"))) as geocoder:
            yield geocoder.find


@pytest.mark.parametrize(
    ("index", "typed"), [(i, typed) for i, row in enumerate(HOUSES) for typed in row[4:]]
)
def test_a_house_is_found_as_its_country_writes_it(find, index, typed):
    found = find(typed)
    assert found.match == "house"
    assert apart(found.point, degrees((50, 20_000 * index + 20))) < 1


@pytest.mark.parametrize(
    ("typed", "match", "east", "north"),
    [
        ("1 Long Road, Aston", "house", 1000, 20),
        ("1 Long Road, Barton, Wold", "house", 3000, 20),
        ("1 Long Road, 4002", "house", 3000, 20),
        ("3 Hill Road", "house", 200, 320),
        ("Auweg 3, Aston", "house", 200, 920),
        ("Aeueweg 3, Aston", "house", 200, 1120),
        ("6 Even Row, Aston", "house", 200, -500),
        ("30 Even Row, Aston", "street", 800, -500),
        ("8 rue Basse, Aston", "house", 500, -900),
        ("7 Yard, Aston", "house", 820, -1200),
        ("9 Yard, Aston", "house", 920, -1500),
        ("Dorfweg 6, 7001 Neudorf", "house", 200_000, 0),
        ("Waldweg 1, Neudorf", "street", 101_000, 0),
        ("2 Dock Road, Metropolis", "house", 303_000, 0),
        ("Euben 5", "house", 80_100, 0),
        ("5 Church Lane, Netherby", "house", 63_000, 120),
        ("5 Church Lane, 5001 Newton", "house", 20_000, 120),
        ("4 Long Road, Aston", "street", 300, -20),
        ("6b Long Road, Aston", "street", 400, -20),
        ("40 Long Road, Aston", "street", 400, -20),
        ("5 Church Lane, Overby", "street", 60_000, 100),
        ("Overby", "place", 60_000, 0),
        ("Netherby 17", "place", 63_000, 0),
        ("4002", "place", 3000, 0),
    ],
)
def test_the_town_comes_from_boundaries_and_centres(find, typed, match, east, north):
    found = find(typed)
    assert found.match == match
    assert apart(found.point, degrees((east, FAR + north))) < 2


@pytest.mark.parametrize(
    ("typed", "candidates"),
    [
        ("Hauptstraße 12", ["Bindlach", "Mühlheim"]),
        ("Hauptstraße 12, 95500 Bindlach", ["Bindlach", "Mühlheim"]),
        ("Hauptstraße 12, 67433 Bindlach", ["95463 Bindlach"]),
        ("40 Long Road", ["Aston", "Barton"]),
        ("5 Church Lane, Newton", ["5001 Newton", "Lane, Newton"]),
        ("Dorfweg 5, Neudorf", ["6001", "7001"]),
        ("Neudorf", ["6001", "7001"]),
        ("Roeweg 3, Aston", ["Roweg", "Roleweg"]),
        ("Newton", ["Newton (", "Newton ("]),
        ("4 Twin Way, Aston", ["Aston (", "Aston ("]),
    ],
)
def test_a_doubt_lists_the_candidates(find, typed, candidates):
    found = find(typed)
    assert (found.match, found.point, len(found.found)) == ("ambiguous", None, len(candidates))
    assert all(any(candidate in each for each in found.found) for candidate in candidates)


@pytest.mark.parametrize(
    "typed",
    [
        "Quillstraße 12, Bindlach",
        "Quillstraße 5, 95463 Euben",
        "Obere Hauptstraße 12, Bindlach",
        "Hauptweg 12, Bindlach",
        "Ringweg 4, Leipzig",
        "Ringweg 4, 04109",
        "Ringweg 4, Bad Dresden",
        "3 Hill Road, Barton",
        "3 Hill Road, Elsewhere, Wold",
        "3 Mill Road, Aston",
        "3 Hall Road, Aston",
        "3 Oak St, Aston",
        "Lindanweg 3, Aston",
        "1200 S Main St, Springfield",
        "10350 W 43rd St, Gotham",
        "Wold",
        "12",
        "",
    ],
)
def test_a_near_miss_is_no_match(find, typed):
    assert find(typed)[:2] == ("none", None)


def test_another_spelling_is_told(find):
    assert [find(f"{name} 12, Bindlach").respelt for name in ("Hauptstr.", "Hauptstrase")] == [False, True]


@given(st.integers(0, 14), st.sampled_from(["", "x", "{0}{0}"]))
def test_any_one_slip_is_forgiven(find, at, slip):
    name = "Mannerheimintie"
    assert find(f"{name[:at]}{slip.format(name[at])}{name[at + 1 :]} 13 A, Helsinki").match == "house"


WORDS = sorted({word for row in HOUSES for typed in row[4:] for word in typed.split()})


@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=6), max_size=40).map(" ".join))
def test_any_text_has_a_point_only_with_a_match(find, typed):
    found = find(typed)
    assert (found.point is None) == (found.match in ("ambiguous", "none"))
