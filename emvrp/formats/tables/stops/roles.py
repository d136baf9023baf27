"""How the columns of a table of stops are known. An earlier role has the first choice of the columns."""

from emvrp.text import glossary, looks
from emvrp.text.roles import Role

WEIGHT = r"(weight|wt|kgs?|tonnes|lbs|\w*gewicht|poids|peso)"
PICKUP = rf"\b(pick ups?|{glossary.pattern('pickup', 'return')})\b"
_NO_LIMIT = r"^(?!.*\b(max\w*|limit|tare|tara|capacity)\b)"
_EACH = r"(unit|item|lineitem|piece|pc|case|box|carton|each|ea|stuck|stk|stuk|unite|unidad|unidade|pezzo|colli|collo)"
# What a window is called in the heading of one of its ends, and what else such a heading may say.
WINDOW = "window/delivery/time/hour/arrival/open/visit/complete"
# Under these, even a bare number is a time.
SURE_ENDS = {
    "earliest": "window from/earliest/open | earliest arrival/delivery",
    "latest": "window to/latest/close | latest arrival/delivery",
}
_OF_A_WINDOW = "window delivery time hour arrival open date customer recipient stop pickup service"
_OF_AN_AXIS = "point position coordinates geo customer location"
_LATER_WINDOW = r"\b[2-9]$"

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
        says="recipient/shipping/delivery/account/customer/visit name | name 1 | recipient | name | customer",
        label=True,
    ),
    "latitude": Role(
        "latitude lat gpslat gpslatitude stoplat breitengrad breite latitud latitudine",
        hint=r"^y lat|^(?!.*\b(lon|lng|depot|origin|from|pickup))\w+( \w+)? lat(itud(e|ine)?)?$",
        says="latitude",
        beside="geo coordinates customer",
        holds=looks.angle,
    ),
    "longitude": Role(
        "longitude lon lng long gpslon gpslng gpslong gpslongitude stoplon langengrad laengengrad longitud "
        "longitudine",
        "lange laenge",
        hint=r"^x (lon|lng)|^(?!.*\b(lat|depot|origin|from|pickup))\w+( \w+)? (lon|lng|long(itud(e|ine)?)?)$",
        says="longitude",
        beside="geo coordinates customer",
        holds=looks.angle,
    ),
    "position": Role(
        "latlon lonlat",
        "coordinates coords gps position",
        says="latitude longitude | coordinates",
        beside="geo customer delivery",
    ),
    "lat_lon": Role(),  # the position with its order stated, in --column
    "lon_lat": Role(),
    "x": Role(
        "x xcoord xcoordinate coordx xpos posx easting", says="x", beside=_OF_AN_AXIS, holds=looks.number
    ),
    "y": Role(
        "y ycoord ycoordinate coordy ypos posy northing", says="y", beside=_OF_AN_AXIS, holds=looks.number
    ),
    "unit_weight": Role(
        hint=rf"^(?!.*\btotal\b).*\b({_EACH}|einzel|product) ?{WEIGHT}\b"
        rf"|\b{WEIGHT} (\w+ )?(per|je|pro|par|por) ({_EACH}|pallet)\b"
        rf"|^line ?item grams$|\b(kgs?|g|lbs?) ({_EACH}|pallet)$|\b{WEIGHT} (\w+ )?(each|unit(aire|ario))\b",
        holds=looks.weight,
    ),
    "pickup": Role(
        hint=rf"{_NO_LIMIT}(?=.*{PICKUP}).*\b({WEIGHT}|t|lb|demand|load)\b",
        says="pickup/return weight | pickup | pickup menge",
        unless="^collected$",
        beside="weight",
        holds=looks.weight,
    ),
    "delivery": Role(),  # another word for the demand, in --column
    "demand": Role(
        "demand weight load mass kg kgs kilos kilograms tonnes lbs totalweight grossweight orderweight "
        "deliveryweight pickupweight gewicht poids peso demanda demande bedarf",
        hint=rf"{_NO_LIMIT}(?!.*\bper\b).*\b(weight|wt|kgs?|tonnes|lbs)\b",
        says="gross weight | delivery/load weight | weight | net weight",
        beside="gross order",
        holds=looks.weight,
    ),
    "quantity": Role(
        says="quantity/count | units/pieces/pcs/cases/unidades",
        beside="order item line lineitem weight",
        holds=looks.amount,
    ),
    "depot": Role(
        "isdepot depot",
        "type kind role stoptype locationtype nodetype category typ tipo soort art",
        says="depot flag | depot yes/y no/n",
        holds=looks.answer,
        label=True,
    ),
    "job": Role(),  # known by its cells
    "release": Role(
        hint=r"^release(d at| time)?( (hh mm|min|s|h))?$|^(ready|available) at depot|^(goods|order) ready",
        holds=looks.time,
    ),
    "earliest": Role(
        "earliest earliesttime earlieststart readytime timefrom notbefore deliveryfrom deliverfrom",
        "ready open opens opening openingtime opentime opensat openfrom from start starttime early after von",
        says=f"{SURE_ENDS['earliest']} | {WINDOW} from/earliest ... | order/load window/time from/earliest | "
        "earliest from | from/earliest | ouverture/apertura/abertura",
        beside=_OF_A_WINDOW,
        unless=_LATER_WINDOW,
        holds=looks.time,
    ),
    "latest": Role(
        "latest latesttime lateststart duetime timeto notafter deliveryto deliveryuntil",
        "due duedate deadline close closes closing closingtime closetime closesat openuntil to until till "
        "end endtime late before bis",
        says=f"{SURE_ENDS['latest']} | {WINDOW} to/latest ... | order/load window/time to/latest | "
        "latest from | to/latest/close",
        beside=_OF_A_WINDOW,
        unless=_LATER_WINDOW,
        holds=looks.time,
    ),
    "window": Role(
        "window timewindow tw",
        "openinghours slot",
        says="window | delivery/open/arrival time/hour | service hour | hour/arrival/when",
        beside="delivery time hour",
        holds=looks.span,
    ),
    "service": Role(
        "service servicetime serviceduration unloadingtime unloadtime stoptime dwelltime timeonsite",
        "duration dwell unloading unload",
        says="service/stop time/duration ... | duration | service",
        beside="delivery customer time",
        holds=looks.stay,
        unless="^(handling|atendimento)$",
    ),
    "needs": Role(says="need/types", beside="required"),
    "vehicle": Role(
        says="vehicle/vehicles", beside="id assigned allowed fixed", unless=r"\b(trucks|vans|fleet)"
    ),
    "priority": Role(says="priority", beside="delivery order customer stop level"),
    "prize": Role(
        says="prize/droppenalty/skippenalty | drop/skip penalty", beside="cost", holds=looks.number
    ),
    "height": Role(says="altitude | height", unless="^(hauteur|altura|altezza)", holds=looks.height),
    "address": Role(
        hint=r"^(?!.*\b(e ?mail|ip|bill\w*)\b).*\b(address|addr|street|city|town|post ?code|postal|zip|house"
        r"|\w*adress?e?|anschrift|strasse|hausnummer|plz|ort|stadt"
        r"|rue|ville|cp|direccion|calle|ciudad|poblacion|localidad|indirizzo|via|citta|localita|comune|cap|morada"
        r"|endereco|rua|cidade|localidade|cep"
        r"|straat|huisnummer|(woon)?plaats)\b",
        says="address",  # by which a header is known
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
# Only where a table has no weight does a column such as these count kilograms.
AMOUNT = Role(fallback="quantity qty amount payload cargo delivery pickup order menge quantite cantidad q")
# These too, if the vehicles have a capacity for them to fill.
AMOUNTS = {
    "pickup": Role(
        says="pickup/return quantity/amount/size", beside="gross order weight", holds=looks.weight
    ),
    "demand": Role(
        says="delivery/drop/load/demand quantity/amount/size | demand item | weight item",
        beside="gross order weight",
        holds=looks.weight,
    ),
}
# Only where no names tell the stops apart is a column such as these the id. A hint counts only beside names.
OTHER_ID = Role(
    hint=rf"\b({glossary.pattern('id', 'number')}|account)$|^(no|nr|n|id|cod\w*|num\w*) |nummer$",
    says="customer/kd/debiteur id/number | warenempf/warenempfanger | codigo/codice/identifiant",
)
CONTACT = ("address", "phone", "notes")
