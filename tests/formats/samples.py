"""One small file of each kind."""

import re
from contextlib import contextmanager

import pytest

from emvrp import InputError

VRP = """NAME : four
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 5
NODE_COORD_SECTION
1 0 0
2 0 3
3 4 3
4 4 0
DEMAND_SECTION
1 0
2 1
3 2
4 3
DEPOT_SECTION
1
-1
EOF
"""
MIXED = VRP.replace("CAPACITY : 5", "VEHICLES : 3").replace(
    "DEPOT_SECTION",
    "CAPACITY_SECTION\n1 3\n2 6\n3 3\nVEHICLES_FIXED_COST_SECTION\n1 10\n2 20\n3 10\nDEPOT_SECTION",
)
SOLOMON = """S3

VEHICLE
NUMBER     CAPACITY
  2         20

CUSTOMER
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME

  0   0  0   0   0  100  0
  1   0  3   5  10   20  2
  2  -4  3   7  30   40  2
"""
UK = """2

6000\t3000

20\t90

0\t1000\t2000
1100\t0\t3000
2100\t3100\t0

0\t Ashby   0\t0\t30000\t0
1\t Long Eaton   500\t100\t20000\t900
2\t Corby   700\t200\t21000\t800
"""
STOPS = """id,name,lat,lon,demand,notes
000,Depot,60.17,24.94,0,
007,Café Müller,60.18,24.95,1250.5,ring twice
012,Bakery,60.16,24.92,80,
120,Kiosk,60.19,24.91,2000,back door
"""
TIMED = "id,x,y,kg,earliest,latest,service\ndepot,0,0,0,7:00,18:00,\na,0,3,5,8:30,12:00,10\nb,4,3,7,,,\n"
FLEET = """name,count,capacity,empty rate,full rate,fuel,fixed cost,fuel price,longest shift
van,2,1500,9,11,diesel,40,1.5,8:00
truck,,3650,15.4,18.4,diesel,90,1.5,
"""
MATRIX = ",000,007,012,120\n000,0,1.5,2,3\n007,4,0,5,6\n012,7,8,0,9\n120,10,11,12,0\n"
SOL = "Route #1: 1 2\nRoute #2: 3\nCost 20\n"
SHEET = "vehicle,vehicle_type,order,stop\n1,van,0,000\n1,van,1,007\n1,van,2,012\n1,van,3,000\n2,truck,1,120\n"
# Four places some tens of kilometres apart, and roads a quarter longer than the straight lines.
TOWNS = "id,lat,lon,kg\nYard,52.0,5.0,0\nAsh,52.2,5.1,300\nElm,52.05,5.5,200\nOak,51.8,4.9,100\n"
ROADS = [[0, 29.1, 43.3, 29.1], [29.1, 0, 40, 58.2], [43.3, 40, 0, 62.1], [29.1, 58.2, 62.1, 0]]


def with_columns(headings, *rows):
    """A depot on a plane, and a stop called A, B, C and so on for each row of cells."""
    stops = "".join(f"{chr(ord('A') + number)},{number + 1},1,{cells}\n" for number, cells in enumerate(rows))
    return f"name,x,y,{headings}\nDepot,0,0\n{stops}"


@contextmanager
def refused(pattern):
    """Expect an error that matches as the terminal words it, and that has no flag for a caller of the library."""
    with pytest.raises(InputError) as refusal:
        yield refusal
    assert re.search(pattern, refusal.value.args[0])
    assert not re.search("--[a-z]", str(refusal.value))


def notices(problem):
    return "\n".join(problem.source.notices)


def assumed(problem):
    return {each.setting: each.value for each in problem.source.assumptions}
