# A bakery's own van, and a hired courier who starts across town and need not return.
# Coordinates are in kilometres, demand in crates, and costs in euros.
locations:
  - {id: bakery, x: 0, y: 0}
  - {id: cold store, x: 12, y: 2}
  - {id: cafe, x: 2, y: 4}
  - {id: school, x: -3, y: 3}
  - {id: hotel, x: 5, y: -3}
  - {id: canteen, x: 6, y: 5}
  - {id: kiosk, x: 10, y: 7}
  - {id: hospital, x: 15, y: 5}
  - {id: airport, x: 13, y: 13}
vehicles:
  - {id: van, start: bakery, capacity: 30, cost_per_distance: 0.6}
  - {id: courier, start: cold store, end: null, capacity: 24, cost_per_distance: 0.9, fixed_cost: 15}
customers:
  - {id: cafe, demand: 4}
  - {id: school, demand: 8}
  - {id: hotel, demand: 9}
  - {id: canteen, demand: 7}
  - {id: kiosk, demand: 2}
  - {id: hospital, demand: 10}
  - {id: airport, demand: 8}
