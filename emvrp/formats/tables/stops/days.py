"""A plan covers one day. Any column may show that a table holds several."""

import re
from collections.abc import Collection, Sequence
from datetime import date

from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row, text_of
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Option, Phrase, Some, joined
from emvrp.text import dates, headings, looks

WINDOW = ("earliest", "latest", "window")
DAY = re.compile(r"date\b|datum|\b(day|weekday|\w*tag|\w*termin|jour|fecha|dia|data|giorno|\w*dag)\b")
# Dates such as these may well differ among the orders of one day.
OTHER_EVENT = re.compile(
    r"order|creat|enter|plac|paid|pay|invoic|book|receiv|updat|modif|chang|import|export|stamp"
    r"|contract|valid|until|last|since|birth|expir|best|use by|clos"
    r"|bestell|auftrag|beleg|erfass|erstell|rechnung|mhd|command|factur|pedido|ordine|fattura|encomenda|emiss"
    r"|purchas|kauf|achat|compra|acquist|aankoop|\bdoc"
)
DELIVERY = re.compile(
    r"^(?!.*\b(last|previous|invoice|payment)\b).*(deliver|liefer|livr|entrega|consegna|lever|\bdue)"
)
WEEKDAY = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|(mon|diens|donners|frei|sams|sonn)tag|mittwoch"
    r"|(lun|mar|mercre|jeu|vendre|same|lune|marte|mercole|giove|vener)di|lunes|martes|miercoles|jueves"
    r"|viernes|saba[dt]o"
    r"|(segunda|terca|quarta|quinta|sexta)( feira)?|(maan|dins|woens|donder|vrij|zater|zon)dag"
    r"|mo|di|mi|do|fr|sa|ma|wo|vr|za|lun|mar|mer|mie|jeu|jue|gio|ven|vie|seg|ter|qua|qui|sex"
)


def date_in(text: str) -> str:
    return text if dates.SPREADSHEET_DAY.fullmatch(text) else dates.split(text).date


def names_a_day(text: str) -> bool:
    """A date in any spelling, or a day of the week."""
    return bool(dates.split(text).date) or (len(text) > 2 and _is_bare_day(text))


def require_one_day(
    table: Table, stops: Sequence[Row], asked: Collection[int], notices: list[Message]
) -> None:
    """Several days are refused where they are days of delivery, and named where they may be.

    `asked` holds the columns in which --where has chosen.
    """
    window = [table.columns[role] for role in WINDOW if role in table][:1]
    dated = {
        column: days
        for column in (*window, *table.unused().values())
        if (days := days_under(table, stops, column))
    }
    words = {column: headings.phrase(table.headings[column]) for column in dated}
    of_delivery = [column for column in dated if column in window or DELIVERY.search(words[column])]
    deciding = of_delivery or [column for column in dated if not OTHER_EVENT.search(words[column])]
    settled = [column for column in deciding if column in asked or len(dated[column]) == 1]
    several = [column for column, days in dated.items() if len(days) > 1]
    unchosen = [column for column in several if column in window or not (settled or column in asked)]
    advice = {column: Option("where", (table.headings[column], dated[column][0])) for column in several}
    each = {column: Option("each", table.headings[column]) for column in several}
    held = {
        column: Phrase(
            "the column {!q} holds {} days ({!q})", Heading(table.headings[column]), len(days), Some(days, 5)
        )
        for column, days in dated.items()
    }
    if refused := [column for column in unchosen if column in deciding]:
        raise InputError(
            "several-days",
            "{}, but a plan covers one day: choose it, as with {}; for a heuristic plan of each, pass {}",
            joined(" and ", map(held.get, refused)),
            joined(" or ", map(advice.get, refused)),
            each[refused[0]],
        )
    # Where no heading says delivery, the one day may be that of ordering. Delivery comes after it.
    later = [
        column
        for column in several
        if settled and not of_delivery and column in deciding and column not in asked
        if all(_ends_later(dated[column], dated[other]) for other in settled)
    ]
    for column in several:
        if column in asked and column in deciding and column not in unchosen:
            notices.append(
                Message(
                    "days-merged",
                    "{}, which are planned as one, with one drop for a customer's orders of all of them; "
                    "for a plan a day, run each with its own {}, or the heuristic with {}",
                    held[column],
                    advice[column],
                    each[column],
                )
            )
    for column in unchosen + later:
        notices.append(
            Message(
                "days-merged",
                "{}, which are planned as one; {} would choose among them, and {} would plan each",
                held[column],
                advice[column],
                each[column],
            )
        )


def _ends_later(days: list[str], others: list[str]) -> bool:
    day_of = dates.readings([*days, *others])[0]
    ends = [max((day_of[text] for text in texts if text in day_of), default=None) for texts in (days, others)]
    return bool(ends[0] and ends[1] and ends[0] > ends[1])


def _is_bare_day(text: str) -> bool:
    return bool(WEEKDAY.fullmatch(headings.phrase(text)) or dates.WITHOUT_YEAR.fullmatch(text))


def days_under(table: Table, stops: Sequence[Row], column: int) -> list[str]:
    """The column's days in order, each as it is first spelt. It has none if it holds something else."""
    sample, says_day = table.sample(column), DAY.search(headings.phrase(table.headings[column]))
    if says_day and headings.mostly(_is_bare_day, sample):
        return list(
            {headings.phrase(text): text for row in stops if (text := text_of(row.cells[column]))}.values()
        )
    if not headings.mostly(date_in if says_day else looks.date, sample):
        return []
    spelt = [date_in(text) for text in dict.fromkeys(text_of(row.cells[column]) for row in stops)]
    spellings: dict[date, str] = {}
    for text, day in dates.readings(spelt)[0].items():
        spellings.setdefault(day, text)
    return [spellings[day] for day in sorted(spellings)]
