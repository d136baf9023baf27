"""The page, in a real browser."""

import re
import shutil
from dataclasses import replace
from itertools import combinations

import pypdfium2
import pytest
from playwright.sync_api import sync_playwright

from emvrp import InputError, verify, write
from emvrp.report.page.links import dialled, directions

TILES = "http://tiles.invalid/{z}/{x}/{y}.png"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("the page is tested in Chromium, which is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def browse(browser, tmp_path):
    """Opens a result's page offline. `page.asked` holds what it tried to load."""
    context, errors = browser.new_context(offline=True), []

    def browse(result, width=1280, **options):
        write(result, path := tmp_path / "plan.html", **options)
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.asked = []
        page.on("request", lambda request: request.url == path.as_uri() or page.asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(path.as_uri())
        return page

    yield browse
    context.close()
    assert errors == []


def attributes(page, selector, name):
    return page.eval_on_selector_all(selector, f"all => all.map(each => each.getAttribute('{name}'))")


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def printed(page, paper):
    """The text that lies within each sheet of paper, without its spaces and line breaks."""
    sheets = pypdfium2.PdfDocument(page.pdf(format=paper))
    return ["".join(sheet.get_textpage().get_text_bounded().split()) for sheet in sheets]


@pytest.fixture
def wide(day):
    """The day with forty more columns, and a name and a note that have nowhere to break."""
    source = day.problem.source
    columns = {f"Field {k}": tuple(f"value{k}of{node}" for node in range(9)) for k in range(40)}
    for heading in ("Customer", "Remarks"):
        columns[heading] = (*source.columns[heading][:4], heading * 15, *source.columns[heading][5:])
    return replace(
        day, problem=replace(day.problem, source=replace(source, columns=source.columns | columns))
    )


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_paper_holds_every_name_phone_number_and_note(wide, browse, paper):
    sheets = "".join(sheet for sheet in printed(browse(wide), paper) if "Droporcollect" in sheet)
    served = [
        text for texts in wide.problem.source.columns.values() for text in texts[2:8] if ";" not in text
    ]
    assert [text for text in served if "".join(text.split()) not in sheets] == []
    assert "CO2e" not in sheets


def test_one_driver_s_sheet_prints_alone(day, browse):
    page = browse(day)
    page.evaluate("window.print = () => {}")
    page.click("#route-2 .print")
    (sheet,) = printed(page, "A4")
    assert "Van2,DriverB" in sheet
    assert "Bakery" not in sheet


def test_a_phone_needs_no_sideways_scrolling(wide, hilly, browse):
    for result in (wide, hilly):
        page = browse(result, width=390)
        # Parts that are off the screen are not laid out, and would hide what overflows them.
        page.add_style_tag(content="* { content-visibility: visible !important }")
        page.click("summary")
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        scrollers = (
            "[...document.querySelectorAll('body *')].filter(each => each.scrollWidth > each.clientWidth + 1"
        )
        assert page.evaluate(f"{scrollers} && getComputedStyle(each).overflowX == 'auto').length") == 0


def test_a_sheet_leads_with_the_driver_s_needs_and_loads_the_last_stop_first(day, browse):
    page = browse(day)
    assert texts(page, "#route-1 h2") == ["Route 1: Van 1 (Luton), Driver A"]
    assert texts(page, "#route-1 .calls tbody:nth-of-type(3) tr:first-child td") == [
        "2",
        "08:41 10:00–11:00 wait 1 h 19 min",
        "Café Zoë 024 Mill Lane, Leeds",
        "Drop 300 kg, 2 palletsCollect 40 kg",
        "07700 900002Ring twice",
    ]
    assert texts(page, "#route-1 .more p") == [
        "Order line: A-1, 70 kg, 0.5 pallets",
        "Order line: A-2, 30 kg, 0.5 pallets",
    ]
    assert texts(page, "#route-1 .loading td:nth-child(2)") == [
        "2. Café Zoë (02)",
        "1. Bakery (01)",
        "4. School (03)",
    ]
    assert texts(page, "#route-2 mark") == ["moved from Van 1 to Van 2"]


def test_a_number_calls_and_a_place_navigates(day, browse):
    page = browse(day, width=390)
    assert attributes(page, "#route-2 .contact a", "href") == ["tel:07700900005", "tel:07700900006"]
    assert attributes(page, "#route-2 .stop .place a", "href")[0].endswith(
        "destination=53.720000%2C-1.560000"
    )


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("+44 (0)113 496 0000", ["+441134960000"]),
        ("(0113) 496-0000 ext. 12", ["01134960000"]),
        ("(+33) 1.99.00.12.34", ["+33199001234"]),
        ("030/23125000", ["03023125000"]),
        ("07700 900001 / 07700 900002", ["07700900001", "07700900002"]),
        ("07700900001/07700900002, ask for 3", ["07700900001", "07700900002"]),
        ("07700 900001 07700 900002", []),
        ("*#06# javascript:alert(1)", []),
    ],
)
def test_only_a_phone_number_s_digits_are_dialled(text, numbers):
    pieces = dialled(text)
    assert "".join(piece for piece, _ in pieces) == text
    assert [tel for _, tel in pieces if tel] == [f"tel:{number}" for number in numbers]


def test_without_degrees_the_address_navigates(day):
    source = replace(day.problem.source, geographic=False, columns={"Street": ('1 A&B "St" #2',) * 9})
    problem = replace(
        day.problem, metric="euclidean", source=replace(source, contact={"address": ("Street",)})
    )
    assert directions(problem, 2).endswith("destination=1%20A%26B%20%22St%22%20%232")


def test_the_top_says_what_is_left_out_and_what_changed_and_the_timeline_fills_the_day(day, browse):
    page = browse(day)
    assert texts(page, "header + .unserved li") == [
        "Foundry (07): no vehicle can carry the 900 kg of '07' (Foundry)"
    ]
    assert texts(page, ".unserved + .changes li")[1] == "99: cancelled, was on Van 2"
    assert [page.locator(f"#map .{kind}").count() for kind in ("depot", "left-out", "dashed")] == [2, 1, 1]
    first = ".timeline tbody tr:first-child rect"
    assert "".join(kind[0] for kind in attributes(page, first, "class")) == "dsdwsdrdsdsd"
    lefts, widths = ([*map(float, attributes(page, first, name))] for name in ("x", "width"))
    assert [left + width for left, width in zip(lefts[:-1], widths, strict=False)] == pytest.approx(lefts[1:])


def test_the_page_works_offline_and_names_stay_text(awkward, browse):
    page = browse(awkward)
    assert page.asked == []
    assert page.title().startswith(awkward.problem.name)
    for text in (awkward.problem.ids[1], "<img src=x>", "]]><b>&amp;", "&P <u>"):
        assert text in page.text_content("body")
    assert page.locator("img, u, [onclick], table script, svg script, h1 b, h2 i").count() == 0
    targets = attributes(page, "a", "href")
    assert [
        each
        for each in targets
        if not re.fullmatch(r"#route-\d|tel:\+?\d+|https://www.google.com/[\w/?=&%.-]+", each)
    ] == []


def test_the_map_zooms_selects_and_never_overprints_a_number(day, browse):
    places = day.problem.coordinates.copy()
    places[3] = places[2] + 0.002
    page = browse(verify(replace(day.problem, coordinates=places), day))
    boxes = [each.bounding_box() for each in page.locator("#map .stop:not(.dot) text").all()]
    assert len(boxes) == 5
    assert all(abs(a["x"] - b["x"]) + abs(a["y"] - b["y"]) > 12 for a, b in combinations(boxes, 2))
    for _ in range(3):
        page.click("#zoom-in")
    assert page.locator("#map .dot").count() == 0
    page.click(".routes button")
    assert attributes(page, "polyline.dimmed", "data-route") == ["2"]


def test_tiles_lie_under_the_stops_with_their_credit(awkward, browse):
    page = browse(awkward, tiles=TILES, tiles_credit="<b>Tiles</b> & co")
    tiles = [tuple(map(int, re.findall(r"\d+", tile))) for tile in attributes(page, "image", "href")]
    # At zoom 8, the depot is on tile (126, 84).
    assert (126, 84) in {(x >> z - 8, y >> z - 8) for z, x, y in tiles}
    assert texts(page, ".captions span") == ["<b>Tiles</b> & co"]


@pytest.mark.parametrize(
    ("options", "cause"), [({"tiles": TILES}, "latitude"), ({"tiles_credit": "x"}, "needs `tiles`")]
)
def test_tiles_that_cannot_be_shown_are_refused(solved, tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        write(solved, tmp_path / "plan.html", **options)


def test_a_benchmark_s_page_has_totals_gap_and_profiles(solved, tmp_path):
    write(solved, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert "<dt>Gap</dt><dd>8.00%" in page
    assert "No plan can use less than 75.00" in page
    assert 'points="0,100 0,100 50,100 50,33.33 100,33.33 100,100"' in page


def test_the_height_stands_beside_the_load(hilly, browse):
    page = browse(hilly)
    assert texts(page, "figure:has(.load) + figure:has(.height) figcaption") == [
        "Height: 100 to 400 m, climb 300 m",
        "Height: 100 to 160 m, climb 60 m",
    ]
