"""Solomon's instances with time windows, and Gehring and Homberger's in the same layout."""

import re

from emvrp.draft import FILE, Draft, require_size
from emvrp.errors import InputError
from emvrp.limits import MAX_MAGNITUDE
from emvrp.text.block import Block

FLEET_HEADER = re.compile(r"\bNUMBER\s+CAPACITY\b", re.IGNORECASE)
CUSTOMER_HEADER = re.compile(r"\bCUST(?:OMER\s+CUST)?\s?NO\b.*", re.IGNORECASE)
WIDTH = 7  # id, x, y, demand, ready time, due date, service time


def parse(text: str, stem: str) -> Draft:
    above, below = FLEET_HEADER.search(text), CUSTOMER_HEADER.search(text)
    if not above or not below:
        raise InputError("missing-section", "there is no CUSTOMER table: is the file cut off?")
    fleet = Block.of("VEHICLE", text, above.end(), below.start())
    vehicles, capacity = fleet.rows(1, 2)[0].tolist()
    fleet.require_range()
    if vehicles < 1 or not vehicles.is_integer():
        raise fleet.error("not-whole", "needs a whole NUMBER from 1", index=0)
    customers = Block.of("CUSTOMER", text, below.end())
    size = max(1, -(-len(customers.values) // WIDTH))
    require_size(size - 1, matrix=False)
    ids, table = customers.nodes(size, WIDTH - 1, -MAX_MAGNITUDE)
    customers.require(
        (customers.rows(size, WIDTH) >= 0) | [i in (1, 2) for i in range(WIDTH)],
        "out-of-range",
        "it cannot be negative",
    )
    title = text[: above.start()].split()[:-1]  # the last word is VEHICLE
    draft = Draft(
        name=" ".join(title) or stem,
        ids=ids,
        coordinates=table[:, :2],
        demands=table[:, 2],
        windows=table[:, 3:5],
        service_times=table[:, 5],
        vehicles=int(vehicles),
        vehicle={"capacity": capacity},
    )
    draft.assume("distances", "Euclidean", FILE)
    return draft
