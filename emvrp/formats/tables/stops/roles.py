"""The usual headings of a table of stops, in English, German, French, Spanish, Italian, Portuguese and Dutch.

An earlier role has the first choice of the columns.
"""

from emvrp.text import looks
from emvrp.text.headings import Role

WEIGHT = r"(weight|wt|kgs?|tonnes|lbs|\w*gewicht|poids|peso)"
_NO_LIMIT = r"^(?!.*\b(max\w*|limit|tare|tara|capacity)\b)"
_PICKUP = (
    r"(pick ?ups?|collect\w*|returns?|returned|backhauls?|empties|abhol\w*|retour\w*|ruck(nahme|gabe"
    r"|ladung)\w*|leergut"
    r"|enlevement|ramass\w*|recogidas?|devolucion\w*|ritir[oi]|res[oi]|recolha|coleta|ophaal\w*|ophalen)"
)
_EACH = r"(unit|item|lineitem|piece|pc|case|box|carton|each|ea|stuck|stk|stuk|unite|unidad|unidade|pezzo|colli|collo)"
# What a window is called in the heading of one of its ends.
WINDOW = (
    r"(deliver\w*|window|tw|time|slot|arriv\w*|visit|complete|appointment|appt|receiving|accept\w*|open\w*|\w*zeit\w*"
    r"|\w*liefer\w*"
    r"|heure|creneau|livr\w*|plage|fenetre|hora\w*|ventana|franja|entrega\w*|ora|orario|consegna|fascia"
    r"|finestra|janela"
    r"|\w*tijd\w*|\w*venster|\w*lever\w*)"
)
OPENS = (
    r"(from|start|begin\w*|after|early|earliest|von|ab|fruhest\w*"
    r"|debut|a partir de|desde|inicio|dalle|da$|inizio|van|vanaf)"
)
_CLOSES = (
    r"(to|end|until|till|by|before|late|latest|bis|ende|spatest\w*"
    r"|fin|jusqu a|hasta|alle|a$|entro|fine|ate|fim|tot|einde?)"
)


def _end_of_window(end: str) -> str:
    return rf"\b({WINDOW} (\w+ )?{end}( time)?|{end} (\w+ )?{WINDOW})( (hh mm|min|s|h|date|utc|local|\d))?$"


PICKUP = rf"\b{_PICKUP}\b"
ROLES = {
    "id": Role(
        "id stopid customerid locationid siteid nodeid clientid storeid orderid stopno stopnumber "
        "customerno customernumber custno kundennummer kundennr code ref reference orderno ordernumber node "
        "no nr number",
        label=True,
    ),
    "name": Role(
        "name stopname customername locationname sitename storename clientname stop customer client site "
        "store location place label company nom nombre naam kunde cliente",
        guess="shiptoname shippingname deliveryname accountname companyname consigneename consignee "
        "recipientname recipient visitname name1 kundenname firma empfanger empfaenger "
        "namedeswarenempfangers nomclient destinataire raisonsociale nombrecliente razonsocial nome "
        "nomecliente ragionesociale razaosocial destinatario klant klantnaam bedrijf ontvanger",
        label=True,
    ),
    "latitude": Role(
        "latitude lat gpslat gpslatitude stoplat breitengrad breite latitud latitudine",
        hint=r"^y lat|^(?!.*\b(lon|lng|depot|origin|from|pickup))\w+( \w+)? lat(itud(e|ine)?)?$",
        guess="breedtegraad geografischebreite geobreite",
        holds=looks.angle,
    ),
    "longitude": Role(
        "longitude lon lng long gpslon gpslng gpslong gpslongitude stoplon langengrad laengengrad longitud "
        "longitudine",
        "lange laenge",
        hint=r"^x (lon|lng)|^(?!.*\b(lat|depot|origin|from|pickup))\w+( \w+)? (lon|lng|long(itud(e|ine)?)?)$",
        guess="lengtegraad geografischelange geolange",
        holds=looks.angle,
    ),
    "position": Role(
        "latlon latlng latlong latitudelongitude lonlat lnglat longitudelatitude",
        "coordinates coords gps position",
        guess="gpscoordinates geolocation koordinaten coordonnees coordonneesgps coordenadas coordinate "
        "coordinaten",
    ),
    "lat_lon": Role(),  # the position with its order stated, in --column
    "lon_lat": Role(),
    "x": Role("x xcoord xcoordinate coordx xpos posx easting"),
    "y": Role("y ycoord ycoordinate coordy ypos posy northing"),
    "unit_weight": Role(
        hint=rf"^(?!.*\btotal\b).*\b({_EACH}|einzel|product) ?{WEIGHT}\b"
        rf"|\b{WEIGHT} (\w+ )?(per|je|pro|par|por) ({_EACH}|pallet)\b"
        rf"|^line ?item grams$|\b(kgs?|g|lbs?) ({_EACH}|pallet)$|\b{WEIGHT} (\w+ )?(each|unit(aire|ario))\b",
        holds=looks.weight,
    ),
    "pickup": Role(
        hint=rf"{_NO_LIMIT}(?=.*{PICKUP}).*\b({WEIGHT}|t|lb|demand|load)\b",
        guess="pickup pickups collection collections abholung abholgewicht abholmenge enlevement recogida "
        "ritiro recolha coleta ophalen ophaalgewicht",
        holds=looks.weight,
    ),
    "delivery": Role(),  # another word for the demand, in --column
    "demand": Role(
        "demand weight load mass kg kgs kilos kilograms tonnes lbs totalweight grossweight orderweight "
        "deliveryweight pickupweight gewicht poids peso demanda demande bedarf",
        hint=rf"{_NO_LIMIT}(?!.*\bper\b).*\b(weight|wt|kgs?|tonnes|lbs)\b"
        rf"|^{WEIGHT} (\w*lever\w*|\w*liefer\w*|livr\w*|entrega\w*|consegna\w*)$",
        guess="gesamtgewicht bruttogewicht liefergewicht frachtgewicht nettogewicht masse poidstotal "
        "poidsbrut poidsnet pesototal pesobruto pesoneto pesototale pesolordo pesonetto pesoliquido "
        "totaalgewicht brutogewicht",
        holds=looks.weight,
    ),
    "quantity": Role(
        guess="quantity qty orderqty orderquantity qtyordered quantityordered lineitemquantity itemquantity "
        "units pieces pcs cases menge anzahl stuckzahl quantite qte cantidad unidades quantita qta "
        "quantidade qtd aantal hoeveelheid",
        holds=looks.amount,
    ),
    "depot": Role(
        "isdepot depot",
        "type kind role stoptype locationtype nodetype category typ tipo soort art",
        label=True,
    ),
    "job": Role(),  # known by its cells
    "release": Role(
        hint=r"^release(d at| time)?( (hh mm|min|s|h))?$|^(ready|available) at depot|^(goods|order) ready",
        holds=looks.time,
    ),
    "earliest": Role(
        "earliest earliestarrival earliesttime earlieststart earliestdelivery twstart twearly twopen twfrom "
        "windowstart windowopen windowopens windowfrom timewindowstart timewindowfrom readytime timefrom "
        "notbefore deliveryfrom deliverfrom",
        "ready open opens opening openingtime opentime opensat openfrom from start starttime early after von",
        hint=_end_of_window(OPENS),
        guess="ab beginn fruhestens fruehestens debut ouverture auplustot desde inicio apertura dalle "
        "inizio abertura van vanaf begin begintijd starttijd de da das",
        holds=looks.time,
    ),
    "latest": Role(
        "latest latestarrival latesttime lateststart latestdelivery twend twlate twclose twto windowend "
        "windowclose windowcloses windowto timewindowend timewindowto duetime timeto notafter deliveryto "
        "deliveryuntil",
        "due duedate deadline close closes closing closingtime closetime closesat openuntil to until till "
        "end endtime late before bis",
        hint=_end_of_window(_CLOSES),
        guess="dueby cutoff ende spatestens spaetestens fin fermeture auplustard heurelimite hasta cierre "
        "horalimite alle entro fine chiusura ate fim fecho tot eind einde eindtijd uiterlijk a as",
        holds=looks.time,
    ),
    "window": Role(
        "window timewindow deliverywindow tw timeslot zeitfenster",
        "openinghours slot",
        guess="deliveryslot deliverytime deliveryhours lieferzeitfenster lieferfenster lieferzeit "
        "offnungszeiten annahme warenannahme creneau creneauhoraire creneaulivraison plagehoraire horaires "
        "horario horarioentrega ventana ventanahoraria franja franjahoraria fasciaoraria orario "
        "orarioconsegna finestra janela janelaentrega janelahoraria orarioscarico aflevertijd tijdvenster tijdvak "
        "venstertijd when",
        holds=looks.span,
    ),
    "service": Role(
        "service servicetime serviceduration unloadingtime unloadtime stoptime dwelltime timeonsite",
        "duration dwell unloading unload",
        hint=r"^(duree|temps|duracion|tiempo|durata|duracao|tempo) (\w+ )?(arret|visite|parada|visita|sosta"
        r"|paragem|atendimento)\b",
        guess="stopduration timeatstop droptime visitduration handlingtime servicezeit entladezeit "
        "standzeit dauer aufenthalt abladen abladezeit tempsservice dureeservice duree dechargement "
        "tempsdechargement tiemposervicio servicio duracion descarga tiempodescarga temposervizio servizio "
        "durata scarico temposcarico sosta temposervico servico duracao tempodescarga servicetijd lostijd "
        "stoptijd duur",
        holds=looks.duration,
    ),
    "needs": Role(
        guess="needs need requires requiredskills skills skill requirements equipment types anforderungen "
        "besoins requisitos requisiti vereisten"
    ),
    "vehicle": Role(
        guess="vehicle vehicles vehicleid assignedvehicle allowedvehicles fixedvehicle fahrzeug vehicule "
        "vehiculo veicolo veiculo voertuig"
    ),
    "priority": Role(guess="priority prio prioritat priorite prioridad priorita prioridade prioriteit"),
    "prize": Role(guess="prize droppenalty skippenalty", holds=looks.number),
    "height": Role(guess="elevation altitude height hohe altitud altitudine hoogte", holds=looks.height),
    "address": Role(
        hint=r"^(?!.*\b(e ?mail|ip|bill\w*)\b).*\b(address|addr|street|city|town|post ?code|postal|zip|house"
        r"|\w*adress?e?|anschrift|strasse|hausnummer|plz|ort|stadt"
        r"|rue|ville|cp|direccion|calle|ciudad|poblacion|localidad|indirizzo|via|citta|localita|comune|cap|morada"
        r"|endereco|rua|cidade|localidade|cep"
        r"|straat|huisnummer|(woon)?plaats)\b",
        guess="address street adresse strasse direccion indirizzo adres",  # by which a header is known
        label=True,
    ),
    "phone": Role(
        hint=r"\b(\w*phone|tel|tele(fon|foon|fono|fone)\w*|mobile?|handy|portable|movil|cellulare|telemovel"
        r"|celular|contact (no|number))\b",
        label=True,
    ),
    "notes": Role(
        hint=r"^(?!.*\b(no|nr|number)$).*\b(notes?|comments?|remarks?|instructions?|bemerkung(en)?"
        r"|\w*hinweise?|notiz(en)?|remarques?|commentaires?|consignes?"
        r"|notas?|observac\w+|obs|comentarios?|istruzioni|opmerking(en)?|notities?)\b",
        label=True,
    ),
}
QUANTITIES = ROLES["quantity"].guess.split()
# Only where a table has no weight does a column such as these count kilograms.
AMOUNT = Role(fallback="quantity qty amount payload cargo delivery pickup order menge quantite cantidad q")
# Only where no names tell the stops apart is a column such as these the id. A hint counts only beside names.
OTHER_ID = Role(
    hint=r"\b(id|no|nr|number|ref|reference|code|account)$|nummer$",
    guess="kdnr warenempf warenempfanger codeclient nclient noclient numeroclient refclient idclient "
    "codigocliente codcliente idcliente ncliente nocliente numerocliente codicecliente klantnummer klantnr "
    "klantcode debiteurnummer debiteurnr codigo codice identifiant",
)
CONTACT = ("address", "phone", "notes")
