"""What the words of a heading mean, in English, German, French, Spanish, Italian, Portuguese and Dutch.

Each word is listed once, as its stem. Endings, compounds, abbreviations and the order of words follow by rule.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

Senses = frozenset[str]

# Each sense, and its other words. A phrase is written without its spaces.
GLOSSARY = {
    # Who and what
    "customer": "client kunde klant company firma bedrijf raisonsocial razonsocial ragionesocial razaosocial",
    "recipient": "consignee shipto empfanger empfaenger warenempf warenempfanger destinatair destinatari ontvanger",
    "driver": "fahrer chauffeur conducteur conductor chofer autista conducente motorista bestuurder",
    "vehicle": "veh fahrzeug fzg vehicule vehiculo veicolo veiculo voertuig",
    "truck": "lorry lkw camion van wagen",
    "vehicles": "trucks lorries vans fahrzeuge vehicules vehiculos veicoli veiculos voertuigen camions fleet",
    "depot": "deposito warehouse lager",
    "base": "home standort",
    "stop": "stopp drop visit job task arret parada paragem",
    "trip": "tour route rit fahrt",
    "trips": "touren fahrten tournees viajes viaggi viagens ritten",
    "order": "auftrag pedido commande ordine",
    "name": "nom nome nombre naam",
    "id": "code cod codigo codice ref reference identifiant",
    "number": "num no nr nb n nummer numero",
    "type": "typ tipo kind art soort",
    "model": "modell",
    "flag": "is ist indicator marker",
    # Amounts
    "count": "cnt nb nbre anz anzahl aantal nombre stuckzahl",
    "quantity": "qty qte qta qtd qtde menge quantit cantidad quantidad hoeveelheid",
    "item": "unit piece pcs case stuck itens unidad",
    "weight": "wt wgt mass gewicht poids peso",
    "load": "cargo freight fracht last ladung charge carga carico",
    "capacity": "cap kapazitat kapazitaet capacit capacidad capaciteit payload nutzlast zuladung portata "
    "laadvermogen chargeutile cargautil",
    "gross": "brut brutto lordo total totaal gesamt complessiv",
    "net": "netto neto liquido",
    "tare": "tara",
    "empty": "unladen kerb curb leer eigen vide vacio vuoto vazio leeg ledig",
    "full": "loaded laden vol voll beladen plein lleno cargado pieno cheio carregado",
    "max": "maximum maximal maxim massim hochst zulassig limit most greatest longest",
    "distance": "dist distanz strecke distanci distanza afstand mileage",
    "range": "reichweite autonomi actieradius",
    "speed": "kmh mph geschwindigkeit vitesse velocidad velocita snelheid",
    "temperature": "temp",
    "height": "hohe hoehe hauteur altura altezza hoogte",
    "width": "breite largeur anchura ancho larghezza largura breedte",
    "consumption": "conso consum verbrauch verbruik",
    "fuel": "carburant combustible combustivel brandstof",
    "battery": "batteri batterij bateria akku",
    "cost": "rate price pay kost cout custo tarief satz preis prix precio prezzo prijs",
    "wage": "lohn loon",
    "extra": "overtime waiting idle",
    "fixed": "fix fixe fixo fijo fisso vaste",
    "priority": "prio urgency priorit prioritat prioridad prioriteit",
    # Work
    "delivery": "deliver liefer anliefer livraison livrer entreg entregar entregad "
    "consegna consegnat lever aflever",
    "pickup": "collect collection abhol enlevement ramassage recogida recoger ritir recolha coleta ophaal "
    "ophalen optehalen",
    "return": "backhaul empties retour rucknahme ruckgabe ruckladung leergut devolucion reso resi",
    "service": "servici servizi servico atendimento unload handling dwell entlad ablad dechargement descarga "
    "scarico aufenthalt standzeit lostijd sosta",
    "reload": "turnaround",
    "drive": "driving travel fahr lenk conduite conduccion guida conducao rij",
    "work": "arbeit travail trabajo lavoro trabalho werk duty",
    "shift": "schicht jornada turno dienst",
    "break": "lunch closed closure pause pausa pauze mittag geschlossen cerrado chiuso fechado gesloten",
    "need": "requires requirement skill equipment anforderung besoin requisit vereist",
    "equipment": "skill feature capabilities ausstattung equipement equipamiento equipamento dotazion uitrusting",
    "available": "avail availability verfugbar verfugbarkeit einsatzbereit "
    "disponib disponibl disponibil disponivel beschikbaar",
    "active": "enabled inservice inuse operational ok aktiv actif activ attiv ativ actief",
    "unavailable": "workshop repair maintenance vor offroad offtheroad outofservice outoforder sold broken blocked "
    "inactiv inaktiv inactif inativ inactief defect defekt werkstatt reparatur wartung gesperrt atelier panne "
    "horsservice indisponibl indisponivel taller mantenimiento fueradeservicio officina oficina manutenzione "
    "manutencao onderhoud",
    "status": "state availability zustand statut etat estado stato situacao",
    "not": "no non nao nicht niet without ohne sans sin senza sem zonder",
    # When
    "time": "zeit temps tiempo tempo tijd",
    "hour": "hourly stunde uhr heure hora horaire horari ora orari uur",
    "duration": "dauer duree duracion durata duracao duur",
    "day": "daily tag jour journalier dia giorno dag",
    "window": "tw slot appointment appt fenster creneau plage ventana franja fascia finestra janela venster vak",
    "arrival": "arrive receiving accept annahme warenannahme",
    "departure": "depart abfahrt vertrek",
    "open": "offnung ouverture apertura abertura",
    "close": "fermeture cierre chiusura fecho",
    "from": "start begin after von ab debut apartirde desde de inicio dalle da das inizio van vanaf",
    "to": "end finish until till by before bis fin jusqu hasta a as alle entro ate fim fine tot eind ende",
    "earliest": "early fruhest fruhestens fruehestens auplustot",
    "latest": "late due cutoff spatest spatestens spaetestens auplustard heurelimite horalimite uiterlijk",
    # Where
    "address": "street adres strasse direccion indirizzo",
    "latitude": "lat latitud latitudine breite breitengrad breedtegraad",
    "longitude": "lon lng long longitud longitudine lange langengrad lengtegraad",
    "coordinates": "coord coordinat coordonnee coordenada koordinat geolocation",
    "altitude": "elevation altitud altitudine",
    "geo": "gps geografisch",
}
ENDINGS = (
    "s",
    "e",
    "a",
    "o",
    "i",
    "n",
    "d",
    "es",
    "en",
    "as",
    "os",
    "ed",
    "ies",
    "ing",
    "ung",
    "ungs",
    "ungen",
)
# "Deliver to" and "To time" head the end of a window, but "Time to serve" and "Fim da janela" do so by no preposition.
PREPOSITIONS = {"to", "from", "by", "de", "da", "das", "a", "as", "van"}
LINKS = {
    "the",
    "at",
    "on",
    "for",
    "under",
    "im",
    "der",
    "des",
    "pro",
    "je",
    "par",
    "por",
    "dos",
    "la",
    "al",
    "te",
    "zu",
}
LONGEST_WORD, LONGEST_PHRASE = 40, 4

_SENSES: dict[str, Senses] = {}
for _sense, _words in GLOSSARY.items():
    for _word in (_sense, *_words.split()):
        _SENSES[_word] = _SENSES.get(_word, frozenset()) | {_sense}


def pattern(*senses: str) -> str:
    """A regular expression for any word of these senses. A long stem may have any ending."""
    stems = (word for word, own in _SENSES.items() if not own.isdisjoint(senses))
    return "(?:" + "|".join(stem + r"\w*" * (len(stem) > 4) for stem in stems) + ")"


def is_known(senses: Senses) -> bool:
    return not senses.isdisjoint(GLOSSARY)


def read(words: Sequence[str], abbreviated: Collection[str], skipped: Collection[str]) -> Iterator[Senses]:
    """The senses of each word, or of each part of a compound. A word is also a sense of its own."""
    words = _with_phrases(words)
    for index, word in enumerate(words):
        rest = [each for each in words[index + 1 :] if each not in skipped and not each.isdecimal()]
        is_link = word in LINKS or word in skipped
        if word in PREPOSITIONS:
            is_link = (index > 0 or len(word) < 4) and not set(rest) <= {"time", "date", "hour"}
            is_link &= word != "van" or index > 0
        if not is_link:
            parts = _parts(word) or [_expanded(word) if word in abbreviated else frozenset()]
            yield from parts if len(parts) > 1 else [parts[0] | {word}]


def _with_phrases(words: Sequence[str]) -> list[str]:
    joined, start = [], 0
    while start < len(words):
        ends = range(min(len(words), start + LONGEST_PHRASE), start + 1, -1)
        end = next((end for end in ends if _is_phrase(words[start:end])), start + 1)
        joined.append("".join(words[start:end]))
        start = end
    return joined


def _is_phrase(words: Sequence[str]) -> bool:
    """A short last word, as in "Hora a", is no ending."""
    return "".join(words) in _SENSES or (len(words[-1]) > 3 and bool(_stem("".join(words))))


def _stem(word: str) -> Senses:
    stems = (word.removesuffix(ending) for ending in ENDINGS if len(word) - len(ending) > 3 - (ending == "s"))
    found = (_SENSES[stem] | {stem} for stem in stems if stem in _SENSES)
    return _SENSES[word] | {word} if word in _SENSES else next(found, frozenset())


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[Senses, ...]:
    """Lieferzeitfenster has three parts. The last names the thing, so the first may be unknown, as in Wunschzeit."""
    if whole := _stem(word):
        return (whole,)
    cuts = range(2, len(word) - 1) if len(word) <= LONGEST_WORD else ()
    tails = {cut: tail for cut in cuts if (tail := _parts(word[cut:])) and is_known(tail[0])}
    if splits := [(head, *tail) for cut, tail in tails.items() if (head := _stem(word[:cut]))]:
        return min(splits, key=len)
    for cut, tail in tails.items():
        if cut > 2 and len(word) - cut > 3:
            return (frozenset([word[:cut]]), *tail)
    return ()


@lru_cache(maxsize=4096)
def _expanded(abbreviation: str) -> Senses:
    """The senses that all the words which begin so have in common."""
    senses = [own for word, own in _SENSES.items() if word.startswith(abbreviation)]
    return frozenset.intersection(*senses) if senses and len(abbreviation) > 2 else frozenset()
