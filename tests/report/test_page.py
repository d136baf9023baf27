"""The page, in a real browser."""

import re
import shutil
from dataclasses import replace
from itertools import combinations

import numpy as np
import pypdfium2
import pytest
from playwright.sync_api import sync_playwright

from emvrp import InputError, Plan, verify, write
from emvrp.messages import Message
from emvrp.model import Change
from emvrp.report.page.links import directions
from emvrp.report.palette import COLOURS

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
        "Order line: A-1 · 70 kg, 0.5 pallets",
        "Order line: A-2 · 30 kg, 0.5 pallets",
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
        if not re.fullmatch(r"#[\w-]+|tel:\+?\d+|https://www.google.com/[\w/?=&%.-]+", each)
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


def in_view(page, selector):
    box = page.locator(selector).bounding_box()
    return 0 <= box["y"] < page.viewport_size["height"] - 30


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("ZOE cafe", ["Café Zoë (02)"]),
        ("07700900006", ["Clinic (06)"]),
        ("gate 0451", ["Inn (04)"]),
        ("foundry", ["Foundry (07)"]),
        ("99", ["99"]),
        ("<b>", []),
    ],
)
def test_the_search_finds_a_stop_wherever_it_is(day, browse, typed, found):
    page = browse(day)
    page.fill("#search", typed)
    assert texts(page, "#found b") == found
    assert texts(page, "#found .note") == ([] if found else ["No stop matches."])


@pytest.mark.parametrize("width", [1280, 390])
def test_the_search_the_map_the_lists_and_the_sheets_lead_to_each_other(day, browse, width):
    page = browse(day, width)
    assert page.evaluate(
        '[...document.querySelectorAll(\'a[href^="#"]:not([href="#top"])\')].every(a => document.querySelector(a.hash))'
    )
    page.fill("#search", "clinic")
    page.keyboard.press("Enter")
    assert in_view(page, "#route-2-2")
    page.click("#route-2-2 .order a")
    assert (in_view(page, "#map"), texts(page, "#picked b")) == (True, ["Clinic (06)"])
    ring, marker = (page.locator(each).bounding_box() for each in ("#ring", '#map [data-node="7"] path'))
    assert ring["x"] < marker["x"] < ring["x"] + ring["width"]
    page.click('#map [data-node="4"]')
    page.click("#picked a")
    assert (in_view(page, "#route-1-4"), texts(page, ":target .place b")) == (True, ["School"])
    page.click("#route-1 header a")
    assert attributes(page, "polyline.dimmed", "data-route") == ["2"]
    page.click(".unserved a")
    assert texts(page, "#picked b") == ["Foundry (07)"]
    page.click(".changes a")
    assert texts(page, ":target .place b") == ["Grocer"]


@pytest.mark.parametrize("width", [1280, 390])
def test_a_long_list_of_changes_hides_no_row(day, browse, width):
    result = replace(day, changes=tuple(Change(f"gone {k}", "cancelled", "Van 1", None) for k in range(60)))
    rows = browse(result, width).locator(".changes ul")
    assert rows.locator("li").count() == 60
    assert rows.evaluate(
        "list => list.scrollHeight <= list.clientHeight && list.scrollWidth <= list.clientWidth"
    )
    assert "gone 59" in result._repr_html_()


def test_the_wheel_scrolls_the_page_and_zooms_only_with_control(day, browse):
    page = browse(day)
    whole = page.get_attribute("#map", "viewBox")
    page.hover("#map")
    top = page.evaluate("scrollY")
    page.mouse.wheel(0, 60)
    page.wait_for_function(f"scrollY > {top}")
    assert page.get_attribute("#map", "viewBox") == whole
    page.keyboard.down("Control")
    page.mouse.wheel(0, -60)
    page.wait_for_function(f"document.getElementById('map').getAttribute('viewBox') != '{whole}'")


def contrast(*colours):
    """WCAG's ratio."""
    shares = np.array(colours) / 255
    linear = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    dark, light = sorted(linear @ [0.2126, 0.7152, 0.0722] + 0.05)
    return light / dark


TEXT_COLOURS = """[...document.querySelectorAll("body *:not(svg *, script)")]
    .filter((each) => [...each.childNodes].some((node) => node.nodeType == 3 && node.data.trim()))
    .map((each) => {
        let below = each;
        while (getComputedStyle(below).backgroundColor == "rgba(0, 0, 0, 0)") below = below.parentElement;
        return getComputedStyle(each).color + getComputedStyle(below).backgroundColor;
    })"""


def test_all_text_has_enough_contrast(day, browse):
    faulty = verify(
        day.problem, Plan([["02", "01", "N", "03", "04"], ["05", "06"]], vehicles=["Van 1", "Van 2"])
    )
    pairs = {pair for result in (day, faulty) for pair in browse(result).evaluate(TEXT_COLOURS)}
    colours = [np.reshape([*map(int, re.findall(r"\d+", pair))], (2, 3)) for pair in pairs]
    colours += [[[*bytes.fromhex(each[1:])], [0xEE, 0xF1, 0xF4]] for each in COLOURS]
    assert len(pairs) > 10
    assert min(contrast(*pair) for pair in colours) >= 4.5


@pytest.mark.parametrize(
    ("minimise", "totals"),
    [
        *((each, ["Distance", "Fuel", "CO2e"]) for each in ("fuel", "co2e", "distance")),
        ("energy", ["Energy", "Distance", "Fuel", "CO2e"]),
        ("cost", ["Cost", "Distance", "Fuel", "CO2e"]),
    ],
)
def test_no_total_repeats_another(day, browse, minimise, totals):
    fleet = [replace(vehicle, fuel_price=1.5) for vehicle in day.problem.fleet]
    verdict = verify(replace(day.problem, minimise=minimise, fleet=fleet), replace(day.plan, energy=None))
    same = {name: getattr(verdict, name) for name in ("problem", "routes", "energy")}
    page = browse(replace(day, **same, lower_bound=None, comparisons={"current": verdict}))
    assert texts(page, ".facts dt")[3:] == totals
    assert sorted(texts(page, ".totals th")[5:]) == sorted(totals)
    assert len(texts(page, ".comparison tbody tr")) == len(totals)


def test_a_fault_is_marked_at_its_stop(day, browse):
    page = browse(verify(day.problem, Plan([[], ["02", "01"], ["05"]], vehicles=["Van 2", "Van 1", "Van 2"])))
    assert texts(page, "#route-1 .faulty .place b") == ["Bakery"]
    assert texts(page, ".fault") == ["Fault: it reaches '01' (Bakery) at 10:21, after 08:20"]
    assert texts(page, ".sheet .faults h3") == ["This route has 1 fault"]


def test_every_printed_page_of_a_sheet_says_when_it_was_issued(wide, browse):
    sheets = [
        each for each in printed(browse(wide), "A5") if "Droporcollect" in each or "Loadinglist" in each
    ]
    assert len(sheets) > 2
    assert all(re.search(r"Issued20\d\d-\d\d-\d\d\d\d:\d\d", each) for each in sheets)


def test_a_stop_that_has_no_place_does_not_lead_to_the_map(day, browse):
    source = replace(day.problem.source, unlocated={8: Message.plain("no such street")})
    page = browse(replace(day, problem=replace(day.problem, source=source)))
    page.fill("#search", "foundry")
    assert (texts(page, "#found b"), page.locator(':is(#found, .unserved) a[href="#map"]').count()) == (
        ["Foundry (07)"],
        0,
    )
