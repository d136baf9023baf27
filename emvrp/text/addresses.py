"""Addresses as people write them: their words, and keys that ignore case, accents and abbreviations."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from anyascii import anyascii

MOST_CHARACTERS = 200
MOST_WORDS = 30
POSTCODE = re.compile(
    r"\d{4,6}|\d{3} \d\d|\d\d-\d{3}|\d{4}-\d{3}|\d{5}-\d{4}|\d{4} ?[a-z]{2}"
    r"|[a-z]{1,2}\d[a-z\d]?( ?\d[a-z]{2})?|[a-z]\d[a-z] ?\d[a-z]\d|[a-z]{1,2}\d{3,5}"
)


def _by_first(groups: str) -> dict[str, str]:
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


# Each group is one word in its spellings. Words that no one country uses together may share a group.
STREET_TYPES = _by_first(
    "st str street strasse straat strada stra, rd road, av ave avd avda avenue avenida avinguda, ln lane laan,"
    "dr drive, ct court, cl close, cres cr crescent, ter terr terrace, gdns gardens, gr grove, wy way, cir circle,"
    "hwy highway, pkwy parkway, trl trail, sq square, pde parade, bd bld blvd boul boulevard bulevar bulvar,"
    "pl plz pza pzza place platz plein plac plaza placa piazza praca ploshchad, ple piazzale, r rue rua,"
    "ch chem chemin, imp impasse, rte route, al all alle allee aleja aleje, fg fbg faubourg, qu quai,"
    "v via vagen vaegen vag vegen veg veien vei vej, vle viale, cso corso, lgo largo, vic vicolo, c calle carrer,"
    "ctra carretera, cno camino cami, po pso pg paseo passeig, rda ronda, tv trav travessa travesia,"
    "g gt gasse gass gatan gata gaten gate gade, weg, k katu, t tie, kj kuja, nam namesti namestie,"
    "tr trida, os osiedle, pr prt prosp prospekt, per pereulok, nab naberezhnaya, sh shosse"
)
DIRECTIONS = _by_first(
    "n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
)
_TITLES = _by_first(
    "st saint sainte ste sankt sint skt, s san santa santo sta sto, sw swietego swietej, dr doctor doktor docteur,"
    "prof professor, gen gal gral general generala generaal, mal marechal,"
    "bgm burg. burgemeester burgermeister buergermeister, mt mount, ft fort"
)
_MARKS = STREET_TYPES | DIRECTIONS | _TITLES
_FILLER = re.compile(
    r"d[aeiou]?|de[lrns]|dell[aeo]?|d[ao]s|dei|degli|l[ae]?s?|el|los|the|of|van|ul|ulic[ae]|ulitsa"
)
_PREPOSITIONS = ("am", "an", "im", "in", "auf", "zum", "zur", "bei", "beim")
_ORDINALS = _by_first(
    "1 first eerste premier, 2 second tweede ii, 3 third derde iii, 4 fourth iv, 5 fifth, 6 sixth, 7 seventh,"
    "8 eighth, 9 ninth, 10 tenth, 20 xx, 24 xxiv, 25 xxv"
)
# A type at the end of a compound. One letter is a type only before a dot: "Kirchg." but not "Ring".
_COMPOUND = re.compile(
    r"(\w{2,}?)(?:(strasse|straat|str|platz|plein|pl|gasse|gass|gatan|gata|gaten|gade|gt|vae?gen|vegen|veien|vei"
    r"|vej|weg|katu|kuja|kj|tie|laan|ln|allee|alle)\.?|([gvk]|(?<=[naeiouy])t)\.)"
)
_FLAT = re.compile(
    r"\b(?:ap+t|apartment|flat|unit|suite|ste|room|floor|block|building|bldg|top|stiege|whg|wohnung|etage|halle"
    r"|gebaude|bat|batiment|piso|planta|puerta|local|int|interno|scala|lok|lgh|bus|bte)"
    r"(?:\.? ?#?\d{1,4}[a-z]?|\.? [a-z]\d{0,3})\b"
    r"|\b\d{1,2}(?:st|nd|rd|th|e|er|eme|o|\.)? ?(?:floor|og|stock|etage|piano|krs|sal)\b"
    r"|(?<=\d) ?m\.? ?\d+\b|\bcedex(?: \d\d?\b)?"
)
_REWRITES = (
    (re.compile(r"\b(p|v|c|l|pr)[.-](zza|za|le|so|go|t)\b"), r"\1\2"),  # P.zza, V.le, пр-т
    (re.compile(r"(\d[a-z]?),? ?(k|s)(?:orp\w*|tr|troenie)?\.? ?(\d{1,2})\b"), r"\1\2\3"),  # 7 корп. 2
    (re.compile(r"(?<=\d) ?([-/]) ?(?=\d{1,3}[a-z]?\b)"), r"\1"),
    (re.compile(r"(?<=[a-z]{3})(?=\d)|(?<=\d)(?=[a-z]{4})"), " "),
    (re.compile(r"(?<=[a-z])'(?=s\b)"), ""),
    (re.compile(r"^(\d[^#]*)#\w+"), r"\1,"),
    (_FLAT, ","),
)
_WORD = re.compile(r"\d[a-z\d]*(?:[-/](?:\d[a-z\d]*|[a-z]\b))*|[a-z][a-z\d]*\.?")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ø": "oe", "ü": "ue", "å": "aa"})
_UMLAUT = re.compile(r"(?<=[aou])e+|(?<=a)a+")  # ü, ue and u are one letter, and so are å, aa and a


def parts(address: str) -> list[list[str]]:
    """The words between each two commas, in plain lower-case letters, without flats and floors."""
    text = " ".join(anyascii(address[:MOST_CHARACTERS].replace("°", "o").replace("\n", ",")).lower().split())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    found, room = [], MOST_WORDS
    for part in re.split(r"[,;|()]| - ", text):
        if part_words := _WORD.findall(part)[:room]:
            found.append(part_words)
            room -= len(part_words)
    return found


def words(text: str) -> list[str]:
    return [word for part in parts(text) for word in part]


def letters(name: Iterable[str]) -> str:
    """A name's key as it is spelt, without its spaces."""
    return without_umlauts(re.sub(r"\W", "", "".join(name)))


def key(name: Iterable[str]) -> str:
    """A name's key however it is abbreviated: "Rue du Gén. Leclerc" is "leclerc|r gen"."""
    stem, bar, marks = strict_key(name).partition("|")
    return without_umlauts(stem) + bar + marks


def strict_key(name: Iterable[str]) -> str:
    """As `key`, but it tells Au from Aue, and so Müller from Mueller."""
    stems, marks = zip(*map(_split, name), ("", ""), strict=True)
    return f"{''.join(stems)}|{' '.join(filter(None, marks))}"


@lru_cache(maxsize=1 << 10)
def strict_keys(name: str) -> set[str]:
    """Those of a name as it is written with and without an e for its umlauts."""
    return {strict_key(words(each)) for each in (name, name.lower().translate(_SPELT_OUT))}


def keys(name: Sequence[str]) -> set[str]:
    return {letters(name), key(name)} - {"", "|"}


def short_keys(name: Sequence[str]) -> set[str]:
    """The keys of what people make of a street's name: Main for North Main Street, Via G. Verdi or Via Verdi."""
    types = [word for word in name if word.rstrip(".") in STREET_TYPES]
    own = [word for word in name if _split(word)[0]]
    if not own:
        return set()
    undirected = [word for word in name if word.rstrip(".") not in DIRECTIONS]
    forms = [undirected, [word for word in undirected if word not in types]]
    if name[0] in _PREPOSITIONS:
        forms.append(own[1:])
    # Where the type leads, or Polish leaves it out, a person's surname comes last.
    if name[0] in types or (not types and re.search(r"\w{4}(a|ego|ej)$", own[-1])):
        initials = [word[0] for word in own[:-1]]
        forms += [[*types[:1], own[-1]], [*types[:1], *initials, own[-1]]]
    return {key(form) for form in forms} - keys(name) - {"|"}


def postcodes_in(address: str) -> Iterator[str]:
    """All that looks like a postcode, from the end of the address to its start."""
    for part in reversed(parts(address)):
        for start in reversed(range(len(part))):
            runs = dict.fromkeys(" ".join(part[start : start + count]) for count in (2, 1))
            yield from filter(POSTCODE.fullmatch, runs)


def postcode_key(text: str) -> str:
    """Without a country's prefix, the zeros that a spreadsheet drops, or the last four digits of a ZIP code."""
    code = re.sub(r"^[a-z]{1,3}-(?=\d{4})|(?<=^\d{5})-\d{4}$", "", text.strip().lower())
    return re.sub(r"[^a-z\d]", "", code).lstrip("0")


def postcode_keys(text: str) -> list[str]:
    """A postcode's key, and then that of the area in which a British or Dutch one lies."""
    code = postcode_key(text)
    area = re.fullmatch(r"([a-z]{1,2}\d[a-z\d]?)\d[a-z]{2}|(\d{4})[a-z]{2}", code)
    return [each for each in (code, area and (area[1] or area[2])) if each]


def without_umlauts(text: str) -> str:
    return _UMLAUT.sub("", text)


@lru_cache(maxsize=1 << 14)
def _split(word: str) -> tuple[str, str]:
    """What a word adds to a name's stem, and to its marks: the types, directions and titles."""
    bare = word.rstrip(".")
    if mark := _MARKS.get(word) or _MARKS.get(bare):
        return "", mark
    if _FILLER.fullmatch(bare):
        return "", ""
    if ordinal := re.fullmatch(r"(\d+)(?:st|nd|rd|th|er|e|de|o|a|-go|-ya|-y)", bare):
        return ordinal[1], ""
    if compound := _COMPOUND.fullmatch(word):
        return compound[1], STREET_TYPES[compound[2] or compound[3]]
    return _ORDINALS.get(bare) or re.sub(r"\W", "", word), ""
