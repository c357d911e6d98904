"""One small file in each format, and helpers for the tests of readers and writers."""

from twovrp_cli import Result, check, read
from twovrp_cli.formats.document.export import instance_document

JSON = """{
  "locations": [{"id": "Depot", "x": 0, "y": 0}, {"id": "007", "x": 3, "y": 4}, {"id": "Müller", "x": -1.5, "y": 2}],
  "vehicles": [{"id": "van", "count": 2, "capacity": 9, "speed": [[0, 1], [30, 2]], "shift": [0, null]}],
  "customers": [{"id": "007", "demand": 4, "window": [5, 50]}, {"id": "Müller", "penalty": {"van-1": 3}}]
}
"""
YAML = """locations:
  - {id: Depot, x: 0, y: 0}
  - {id: 007, x: 3, y: 4}
  - {id: Müller, x: -1.5, y: 2}
matrix: [[0, 5, 1e18], [5, 0, 2.5], [null, 1, 0]]
vehicles:
  - &van {id: no, capacity: 9}
  - {<<: *van, id: b}
customers:
  - {id: 007, demand: 4, window: [8:30, 10:30]}
  - {id: Müller, vehicles: [no]}
"""
CSV = """id,x,y,demand,service,earliest,latest,vehicles,note
Depot,0,0,0,,7:00,18:00,,
007,3,4,1200.5,10,8:30,12:00,,=1+1
Müller,-1.5,2,3,5,,,2,ring twice
"""
VRPLIB = """NAME : small
COMMENT : Müller's
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 2.5 0
4 0 -6
DEMAND_SECTION
1 0
2 4
3 5
4 6
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """S1

VEHICLE
NUMBER     CAPACITY
  3         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0       0       0       0     100      0
    1      3       4      10      20      30      9
    2      1       1      15       0      50      7
"""
CORDEAU = """2 2 2 2
0 80
25 60
1 3 4 2 7 1 2 1 2
2 10 5 0 30 1 2 1 2
3 0 0 0 0 0 0
4 10 0 0 0 0 0
"""
CARP = """ NOMBRE : square
 VERTICES : 4
 ARISTAS_REQ : 2
 ARISTAS_NOREQ : 4
 VEHICULOS : 1
 CAPACIDAD : 9
 TIPO_COSTES_ARISTAS : EXPLICITOS
 COSTE_TOTAL_REQ : 99
 LISTA_ARISTAS_REQ :
 ( 1, 2)  coste 4 demanda 3
 ( 3, 2)  coste 5 demanda 6
 LISTA_ARISTAS_NOREQ :
 ( 3, 4)  coste 0
 ( 4, 1)  coste 2
 ( 4, 1)  coste 7
 ( 1, 4)  coste 8
 DEPOSITO :   1
"""
SAMPLES = {"json": JSON, "yaml": YAML, "csv": CSV, "vrp": VRPLIB, "txt": SOLOMON, "md": CORDEAU, "dat": CARP}


def saved(folder, content, name="sample"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def document_of(source, **keywords):
    return instance_document(read(source, **keywords))


def plan(routes):
    """From {vehicle: stops}, where a stop is an id or a dict."""
    return {"routes": [{"vehicle": vehicle, "stops": stops} for vehicle, stops in routes.items()]}


def result_of(instance, routes):
    checked = check(instance, plan(routes))
    return Result("feasible", checked.cost, None, "lns", 0, 0.0, checked.routes)
