# Two gritters must drive the length of seven streets, two of them one-way.
# Coordinates and lengths are in metres, and demand is salt in kilograms.
metric: manhattan
locations:
  - {id: yard, x: 0, y: 0}
  - {id: church, x: 0, y: 400}
  - {id: school, x: 0, y: 800}
  - {id: market, x: 500, y: 400}
  - {id: park, x: 500, y: 800}
  - {id: bridge, x: 500, y: 0}
  - {id: mill, x: 1100, y: 0}
  - {id: station, x: 1100, y: 400}
vehicles:
  - {id: gritter, count: 2, capacity: 450}
customers:
  - {id: School Lane, left: church, right: school, forward: 400, demand: 80}
  - {id: Park Road, left: school, right: park, forward: 560, demand: 110}
  - {id: High Street, left: market, right: church, forward: 500, backward: null, demand: 100}
  - {id: Market Hill, left: market, right: park, forward: 480, backward: 400, demand: 90}
  - {id: Station Road, left: market, right: station, forward: 600, demand: 120}
  - {id: Mill Lane, left: mill, right: station, forward: 400, backward: null, demand: 80}
  - {id: Towpath, left: bridge, right: mill, forward: 650, demand: 130}
