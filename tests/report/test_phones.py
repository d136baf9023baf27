import pytest
from hypothesis import given
from hypothesis import strategies as st

from emvrp.report.page.phones import dialled

LEEDS = "01134960000"


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        *(
            (text, ["+441134960000"])
            for text in ("+44 (0)113 496 0000", "+ 44 113 496 0000", "+44 0113 496 0000")
        ),
        *(
            (text, ["+441134960000"])
            for text in ("0044 (0)113 4960000", "(+44) 113 496 0000", "+44 / 113 / 4960000")
        ),
        *(
            (f"0113 496 0000{remark}", [LEEDS])
            for remark in (" (9-5)", " - 24h", " 24h", " ext. 12", "x12", " x 12")
        ),
        *(
            (f"0113 496 0000{remark}", [LEEDS])
            for remark in (" 8am-5pm", " 8-17h", " 08:00", ", 2nd floor", "/1", " / 0001")
        ),
        *(
            (text, [LEEDS])
            for text in ("(0113) 496-0000", "0113  496\u00a00000", "0113 – 4960000", "Tel. 2: 0113 496 0000")
        ),
        ("(+33) 1.99.00.12.34", ["+33199001234"]),
        ("01 99 00 12 34", ["0199001234"]),
        ("+39 02 1234 5678", ["+390212345678"]),
        ("+1 (212) 555–0142", ["+12125550142"]),
        ("1 (212) 555-0142", ["12125550142"]),
        ("８ (４９５) １２３-４５-６７", ["84951234567"]),  # noqa: RUF001
        *((text, ["06990009120"]) for text in ("069 / 90009 120", "069/90009-120", "069 / 90009 - 120")),
        ("+49 (0) 69 / 90009 - 120", ["+496990009120"]),
        *(
            (f"07700 900001{mark}07700 900002", ["07700900001", "07700900002"])
            for mark in ("/", " - ", ", ", "\n", " or ")
        ),
        ("0113 496 0000 (shop), (0113) 496 0001 (home)", [LEEDS, "01134960001"]),
        ("0113 496 0000 (9-5), 0113 496 0001", [LEEDS, "01134960001"]),
        ("0113 496 0000 (0113) 496 0001", [LEEDS]),
    ],
)
def test_a_link_dials_the_whole_number(text, numbers):
    assert [tel for _, tel in dialled(text) if tel] == [f"tel:{number}" for number in numbers]


@pytest.mark.parametrize(
    "text",
    [
        *("07700 900001 07700 900002", "0113 496 0000 9-5", "0113 496 0000 2", "Gate 3 0113 496 0000"),
        *("0113, 4960000", "+44, 113 496 0000", "+44 113 496", "+999 113 496 0000", "441134960000"),
        *("1-800-555-TAXI", "0113 496 00xx", "4.41135E+11", "1134960000.0", "2026-03-02", "02.03.2026"),
        "*#06# javascript:alert(1)",
    ],
)
def test_a_number_in_doubt_has_no_link(text):
    assert dialled(text) == [(text, "")]


@given(
    st.lists(st.sampled_from([*"0123456789 +()-/.,x\n", "0113", "496", " 0000", "+44", "²", "٣"])).map(
        "".join
    )
)
def test_the_text_is_kept_and_only_digits_are_dialled(text):
    pieces = dialled(text)
    assert "".join(piece for piece, _ in pieces) == text
    assert all(
        tel.removeprefix("tel:").removeprefix("+").isdecimal() and tel.isascii() for _, tel in pieces if tel
    )
