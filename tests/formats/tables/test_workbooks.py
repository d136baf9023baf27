import io
import re
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from emvrp import InputError, read
from tests.formats.samples import notices
from tests.formats.workbooks import Shown, edited, ods, xls, xlsx

HEADER = ["name", "x", "y", "kg", "earliest", "latest", "notes"]
ROWS = [HEADER, ["Depot", 0, 0], ["Café", 1, 1, 5.5, time(8), time(9, 30), "ring"], [7, 2, 2, 6, None, None]]

each_kind = pytest.mark.parametrize("kind", [xlsx, xls, ods])


@pytest.fixture
def load(save):
    return lambda data, **options: read(save(data, "stops.book"), capacity=90, speed=40, **options)


@each_kind
@pytest.mark.parametrize("epoch_1904", [False, True])
def test_texts_numbers_and_times(load, kind, epoch_1904):
    late = ["Night", 3, 3, 7, datetime(2026, 3, 2, 22), timedelta(hours=26)]
    problem = load(kind([["Monday's round"], [], *ROWS, late], epoch_1904=epoch_1904))
    assert (problem.ids, problem.demands.tolist()) == (("Depot", "Café", "7", "Night"), [0, 5.5, 6, 7])
    assert (problem.windows[[1, 3]].tolist(), notices(problem)) == ([[480, 570], [1320, 1560]], "")


def test_a_clock_time_past_midnight_under_the_1904_epoch(load):
    late = ["Night", 3, 3, 7, time(22), datetime(1904, 1, 2, 2)]
    assert load(xlsx([*ROWS, late], epoch_1904=True)).windows[3, 1] == 26 * 60


@each_kind
def test_a_merged_cell_holds_for_each_of_its_rows(load, kind):
    assert load(kind(ROWS, merged=[(2, 3, 4, 4), (2, 3, 5, 5)])).windows[2].tolist() == [480, 570]


def test_a_merged_weight_is_carried_once(load):
    rows = [*ROWS[:3], [None, None, None, None, None, None, "second line"]]
    assert load(xlsx(rows, merged=[(2, 3, column, column) for column in range(4)])).demands.tolist() == [
        0,
        5.5,
    ]
    with pytest.raises(InputError, match="merged with row 3"):
        load(xlsx(ROWS, merged=[(2, 3, 3, 3)]))


def test_a_header_of_two_rows(load):
    rows = [[*HEADER[:4], "Window"], [None] * 4 + ["from", "to"], *ROWS[1:]]
    merged = [(0, 0, 4, 5), *((0, 1, column, column) for column in range(4))]
    assert load(xlsx(rows, merged=merged)).windows[1].tolist() == [480, 570]


@each_kind
def test_hidden_rows(load, kind):
    data = kind(ROWS, hidden=[2])
    assert (
        notices(load(data))
        == "1 hidden row is planned with the rest (3): choose with --hidden-rows keep or skip"
    )
    assert [load(data, hidden_rows=choice).customers for choice in ("keep", "skip")] == [2, 1]


@pytest.mark.parametrize("kind", [xlsx, ods])
def test_a_formula_without_a_saved_value(load, kind):
    with pytest.raises(
        InputError, match=r"^\S+ row 5, column F \('latest'\): the formula in F5 has no saved value"
    ):
        load(kind([*ROWS, ["B", 3, 3, 7, time(8), "=E5+1/24"]]))
    harmless = load(kind([*ROWS, ["B", 3, 3, 7, None, None, "=A5"], ["Total", None, None, "=SUM(D2:D5)"]]))
    assert (harmless.customers, "the formulas under 'notes'" in notices(harmless)) == (3, True)


def test_a_formula_s_saved_value(load):
    data = xlsx([*ROWS, ["B", 3, 3, "=D3+1"]])
    saved = {
        value: edited(
            data, lambda _, xml, value=value: re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>%s</v>" % value, xml)
        )
        for value in (b"6.5", b"0")
    }
    assert load(saved[b"6.5"]).demands[3] == 6.5
    with pytest.raises(InputError, match="no saved value"):
        load(saved[b"0"])


def test_an_error_cell_is_no_blank(load):
    with pytest.raises(InputError, match="'#N/A' is not a clock time"):
        load(xlsx([*ROWS, ["B", 3, 3, 7, None, "#N/A"]]))


def test_escaped_characters(load):
    problem = load(xlsx([*ROWS, ["B", 3, 3, 7, None, None, "gate_x000D_\nyard _x005F_x0041_"]]))
    assert problem.source.columns["notes"][3] == "gate\nyard _x0041_"


def test_ids_keep_their_zeros_and_hidden_sheets_are_read_only_by_name(load):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(ROWS)))
    book.copy_worksheet(book.active).title = "Today"
    book["Today"]["A4"].number_format = "0000"
    book["Sheet"].sheet_state, book.active = "hidden", 1
    book.save(buffer := io.BytesIO())
    assert [load(buffer.getvalue(), sheet=sheet).ids[2] for sheet in (None, "sheet")] == ["0007", "7"]


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        (ods, b'table:visibility="visible"', b'table:number-rows-repeated="900000000"'),
        (
            ods,
            b'office:value-type="float"',
            b'table:number-columns-repeated="900000000" office:value-type="float"',
        ),
        (xlsx, b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'),
        (xlsx, b'r="D3"', b'r="ZZZ3"'),
    ],
)
def test_a_small_file_cannot_stand_for_a_huge_grid(load, monkeypatch, kind, old, new):
    monkeypatch.setattr("emvrp.formats.tables.workbooks.book.MAX_TABLE_CELLS", 50_000)
    with pytest.raises(InputError, match="past the limit"):
        load(edited(kind(ROWS), lambda _, xml: xml.replace(old, new)))


def test_a_workbook_that_unpacks_to_far_more_is_refused(save):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(20_000_000))
    with pytest.raises(InputError, match="unpacks to 20 MB"):
        read(save(buffer.getvalue(), "bomb.xlsx"))


@pytest.mark.parametrize(
    ("saved", "shown", "minutes"),
    [
        ("08:30:00", "h:mm", 510),
        ("08:29:59.99999999999520", "h:mm", 510),
        ("PT8H30M0.000S", "[h]:mm", 510),
        ("PT26H0M0.000S", "[h]:mm", 1560),
        ("1899-12-30T08:30:00", "h:mm", 510),
        ("1899-12-31T08:30:00.000Z", "h:mm", 510),
        ("1899-12-31T02:00:00", "[h]:mm:ss", 1560),
        ("2026-03-02T08:30:00.000", "General", 510),
    ],
)
def test_a_strict_workbook_s_times(load, saved, shown, minutes):
    data = xlsx([*ROWS, ["B", 3, 3, 7, None, Shown(77, shown)]])
    strict = edited(data, lambda _, xml: xml.replace(b't="n"><v>77', b't="d"><v>' + saved.encode()))
    assert load(strict).windows[3, 1] == minutes


@pytest.mark.parametrize("kind", [xlsx, ods])
def test_xml_with_entities_is_refused(load, kind):
    with pytest.raises(InputError, match="declares XML entities"):
        load(edited(kind(ROWS), lambda _, xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml))


def test_cell_references_in_lower_case(load):
    data = xlsx(ROWS, merged=[(2, 3, 5, 5)])
    lower = edited(data, lambda _, xml: re.sub(rb' r(ef)?="[A-Z0-9:]+"', lambda found: found[0].lower(), xml))
    assert load(lower).windows[1:].tolist() == [[480, 570], [0, 570]]


@pytest.mark.parametrize(("count", "spaces"), [(3, 3), (10**12, 100)])
def test_a_run_of_spaces_in_ods(load, count, spaces):
    data = edited(ods(ROWS), lambda _, xml: xml.replace(b">ring<", b'>a<text:s text:c="%d"/>b<' % count))
    assert load(data).source.columns["notes"][1] == f"a{' ' * spaces}b"


@each_kind
@pytest.mark.parametrize(
    "cell",
    [
        Shown(1174960123, "0000 000 0000", "0117 496 0123"),
        Shown(441174960123, r"\+0", "+441174960123"),
        Shown(441174960123, "+## ### ### ####", "+44 117 496 0123"),
        Shown(1174960123, '"+44 "General', "+44 1174960123"),
        Shown(3023125001, '"0"#', "03023125001"),
        Shown(199001234, '0#" "##" "##" "##" "##', "01 99 00 12 34"),
        Shown(199001234, r"00\.00\.00\.00\.00", "01.99.00.12.34"),
        Shown(4155550123, r"[<=9999999]###\-####;\(###\)\ ###\-####", "(415) 555-0123"),
        Shown(5550123, r"[<=9999999]###\-####;\(###\)\ ###\-####", "555-0123"),
        Shown(21341234, r"00000\-0000", "02134-1234"),
        Shown(7, '"C-"0000', "C-0007"),
        Shown(0, "000", "000"),
    ],
    ids=lambda cell: cell.text,
)
def test_a_code_is_read_as_it_is_shown(load, kind, cell):
    problem = load(kind([[*HEADER[:4], "phone"], ROWS[1], [cell, 1, 1, 5, cell]]))
    assert problem.ids[1] == problem.source.columns["phone"][1] == cell.text


@each_kind
@pytest.mark.parametrize(
    "cell",
    [
        Shown(1250, "#,##0", "1.250"),
        Shown(1250, r"#\ ##0", "1 250"),
        Shown(1250, "+#,##0;-#,##0", "+1.250"),
        Shown(1250, '00000" g"', "01250 g"),
        Shown(1250, "00000.00", "01250.00"),
    ],
    ids=lambda cell: cell.text,
)
def test_an_amount_is_read_as_it_is_stored(save, kind, cell):
    assert read(save(kind([*ROWS[:2], ["A", 1, 1, cell]])), capacity=2000).demands[1] == 1250
