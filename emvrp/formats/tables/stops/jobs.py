"""Which rows are collections. The column that says so is known by its cells."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from emvrp.errors import InputError
from emvrp.formats.tables.stops.depots import DEPOT, HOME
from emvrp.formats.tables.stops.roles import PICKUP
from emvrp.formats.tables.table import Table
from emvrp.messages import Message
from emvrp.options import Options
from emvrp.text import headings, looks

BY_THE_CUSTOMER = (
    r"(local|(in )?store|self) ?(pick ?up|collect\w*)|click (and )?collect|will call|selbstabhol\w+"
)
COLLECTION = re.compile(rf"(?!{BY_THE_CUSTOMER})(\w+ )?{PICKUP}( only)?|col|coll|pu|pick|uplift")
DELIVERY = re.compile(
    r"(\w+ )?(deliver(y|ies)?|drop ?(off)?|(aus|an)?lieferung|zustellung|livraison|entrega|consegna"
    r"|(af)?lever(ing|en)|bezorg(ing|en))( only)?|del|linehaul"
)
EITHER = re.compile(r"customer|client|stop|visit|order")
HEADING = re.compile(
    r"\b(job|task|action|activity|operation|direction|movement|service|type?|tipo|\w*art|soort)\b"
)
MOST_SPELLINGS = 20  # in a column of jobs
LETTERS = {"d": False, "p": True, "c": True}
# A delivery and a collection, in words that mean so only side by side: in German, a Laden is a shop.
OPPOSITES = {"unload": "load", "unloading": "loading", "entladen": "beladen", "entladung": "beladung"}
OPPOSITES |= {"dechargement": "chargement", "descarga": "carga", "scarico": "carico", "lossen": "laden"}
# Initials, as of Lieferung and Abholung, that may as well mean something else.
INITIALS = (("l", "a"), ("l", "e"), ("e", "r"), ("e", "c"), ("c", "r"))


def collections(table: Table, depots: int, options: Options, notices: list[Message]) -> np.ndarray:
    """Whether each row is a collection. One that does not say follows the mode, and the `depots` never are."""
    stops = replace(table, rows=table.rows[depots:])
    for rows in (table, stops):
        if "job" not in table and "job" not in (options.columns or {}):
            _find_column(rows)
    if "job" not in table:
        if (
            options.mode is None
            and "demand" in table
            and re.search(PICKUP, headings.phrase(table.heading("demand")))
        ):
            notices.append(
                Message(
                    "doubtful-mode",
                    "the table speaks of pickups, but is planned as deliveries: {mode:pickup} collects",
                )
            )
        return np.zeros(len(table.rows), bool)
    is_flag = _heads_flags(table.heading("job"))
    # A column of types that never says delivery may name any kind of customer.
    of_types = table.columns["job"] == table.columns.get("depot")
    lenient = of_types and not any(
        DELIVERY.fullmatch(headings.phrase(text)) for text in set(table.texts("job"))
    )
    pairs = (*OPPOSITES.items(), *INITIALS)
    codes = (
        _paired(_job_words(stops.texts("job")), pairs)
        or _paired(_job_words(table.texts("job")), pairs)
        or LETTERS
    )
    jobs = stops.values("job", partial(_collects, codes=codes, is_flag=is_flag, lenient=lenient), None)
    return np.array([False] * depots + [options.mode == "pickup" if job is None else job for job in jobs])


def _find_column(table: Table) -> None:
    """Find the column of jobs. Under a heading such as Job one collection is enough; else each cell must be a job."""
    for heading, column in table.others(*(role for role in table.columns if role != "depot")).items():
        texts = set(table.column_texts(column))
        words = _job_words(texts) if len(texts) < MOST_SPELLINGS else set()
        collected = {word for word in words if COLLECTION.fullmatch(word)}
        delivered = {word for word in words if DELIVERY.fullmatch(word)}
        if HEADING.search(headings.phrase(heading)):
            found = collected or words in ({"d", "p"}, {"d", "c"})
        elif _heads_flags(heading):
            found = words & looks.YES and words <= looks.YES | looks.NO
        else:
            found = collected and delivered and words == collected | delivered
        if found or _paired(words, OPPOSITES.items()):
            table.columns["job"] = column
            return


def _job_words(texts: Iterable[str]) -> set[str]:
    return {headings.phrase(text) for text in set(texts) if _is_job(text)}


def _paired(words: set[str], pairs: Iterable[tuple[str, str]]) -> dict[str, bool]:
    """Whether each word collects, if the `words` are one of the `pairs`."""
    return next(({drop: False, take: True} for drop, take in pairs if words == {drop, take}), {})


def may_name_jobs(heading: str, sample: list[str]) -> bool:
    """Most cells name a job, and not all say delivery."""
    codes = _paired(_job_words(sample), (*INITIALS, ("d", "c"), ("d", "p")))
    spells_codes = sorted(word[0] for word in headings.words(heading)) == sorted(codes)  # as D/C does
    if codes and (spells_codes or HEADING.search(headings.phrase(heading))):
        return True
    words = [headings.phrase(text) for text in sample if _is_job(text)]
    named = headings.mostly(lambda word: DELIVERY.fullmatch(word) or COLLECTION.fullmatch(word), words)
    return named and not all(map(DELIVERY.fullmatch, words))


def names_a_collection(spellings: Collection[str]) -> bool:
    """Whether a column has few different words, of which one means a collection."""
    return len(spellings) < MOST_SPELLINGS and any(
        re.fullmatch(PICKUP, headings.phrase(text)) for text in spellings
    )


def _heads_flags(heading: str) -> bool:
    return headings.spelling(heading) in ("pickup", "ispickup", "pickuptask", "collection", "iscollection")


def _is_job(text: str) -> bool:
    words = headings.phrase(text)
    return not (
        text.lower() in looks.NOTHING or DEPOT.search(text) or HOME.fullmatch(text) or EITHER.fullmatch(words)
    )


def _collects(text: str, *, codes: Mapping[str, bool], is_flag: bool, lenient: bool) -> bool | None:
    words = headings.phrase(text)
    if not _is_job(text):
        return None
    if is_flag and words in looks.YES | looks.NO:
        return words in looks.YES
    if words in codes:
        return codes[words]
    collects, delivers = COLLECTION.fullmatch(words), DELIVERY.fullmatch(words)
    if lenient and not collects:
        return None
    is_both = collects and DELIVERY.fullmatch(words.partition(" ")[0])
    if is_both or bool(collects) == bool(delivers):
        raise InputError(
            "unknown-job",
            "{!q} is neither a delivery nor a collection: for both at one stop, give it two rows or a "
            "column of pickup weights; if this column says neither, pass {columns:job=}",
            text,
        )
    return bool(collects)
