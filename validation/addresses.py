"""Find typed addresses in a map, and compare the places with the true ones.

With --cases, the folder holds `stops.csv` (name, address) and `true-places.csv` (name, latitude, longitude), which
has no place for an invented street. Otherwise the script draws houses from the map, and mistypes their addresses.
"""

import argparse
import os
import random
import resource
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from anyascii import anyascii

from emvrp.roads.geocoding.features import Features, Spot
from emvrp.roads.geocoding.gazetteer import Point, apart
from emvrp.roads.geocoding.matching import Geocoder
from emvrp.roads.mapfile import MapFile
from validation.harness import Table, read_rows

DRAWN, INVENTED = 500, 50
NEAR, WRONG = 60, 200  # metres


class Typed(NamedTuple):
    address: str
    truth: Point | None


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("map", type=Path)
    arguments.add_argument("--cases", type=Path, metavar="FOLDER")
    arguments.add_argument("--misses", action="store_true", help="print each address that is not within 60 m")
    options = arguments.parse_args()
    with TemporaryDirectory() as cache:
        os.environ["EMVRP_CACHE_DIR"] = cache
        began = time.process_time()
        geocoder = Geocoder(file := MapFile(options.map))
        indexing, memory = time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        cases = [*(_listed(options.cases) if options.cases else _drawn(file))]
        counts, seconds = dict.fromkeys(("within_60_m", "houses_200_m_off", "invented_matched"), 0), []
        for address, truth in cases:
            began = time.process_time()
            found = geocoder.find(address)
            seconds.append(time.process_time() - began)
            off = apart(found.point, truth) if found.point and truth else None
            counts["within_60_m"] += (is_near := off is not None and off <= NEAR)
            counts["houses_200_m_off"] += found.match == "house" and (off or 0) >= WRONG
            counts["invented_matched"] += bool(found.point and not truth)
            if options.misses and truth and not is_near:
                print(address, found, off)
        geocoder.close()
    real = sum(case.truth is not None for case in cases)
    row = {"map": options.map.name, "addresses": "listed" if options.cases else "drawn"}
    times = {"mean_ms": 1000 * sum(seconds) / len(seconds), "most_ms": 1000 * max(seconds)}
    Table("addresses", *row).put(
        row
        | {"real": real, "invented": len(cases) - real, **counts, **times}
        | {"index_seconds": indexing, "index_megabytes": memory // 1024}
    )


def _listed(folder: Path) -> Iterator[Typed]:
    places = read_rows(folder / "true-places.csv")
    truths = {
        row["name"]: (float(row["longitude"]), float(row["latitude"])) for row in places if row["latitude"]
    }
    return (Typed(row["address"], truths.get(row["name"])) for row in read_rows(folder / "stops.csv"))


def _drawn(file: MapFile) -> Iterator[Typed]:
    rng = random.Random(0)
    houses = [spot for spot in Features(file).spots if spot.number[:1].isdigit() and spot.city]

    def slipped(name: str) -> str:
        at = rng.randrange(1, len(name))
        return name[:at] + name[at + 1 :]

    def line(spot: Spot, street: str) -> str:
        number, town = spot.number.split(";")[0], f"{rng.choice(['', spot.postcode])} {spot.city}".strip()
        return rng.choice(
            [f"{street} {number}, {town}", f"{street} {number} {town}", f"{number} {street}, {town}"]
        )

    habits: list[Callable[[str], str]] = [str, str.upper, anyascii, slipped]
    for spot in rng.sample(houses, min(DRAWN, len(houses))):
        yield Typed(line(spot, rng.choice(habits)(spot.street)), spot.point)
    for spot in rng.sample(houses, min(INVENTED, len(houses))):
        stem = "".join(rng.choice("bdfgklmnprstv") + rng.choice("aeiou") for _ in range(3))
        yield Typed(line(spot, stem.title() + spot.street[-4:]), None)


if __name__ == "__main__":
    main()
