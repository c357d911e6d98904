# Three vans and a lorry supply twelve shops; two lanes are too narrow for the lorry.
# Coordinates are in kilometres, demand in pallets, and costs in euros.
locations:
  - {id: warehouse, x: 0, y: 0}
  - {id: 101, x: 4, y: 9}
  - {id: 102, x: 11, y: 12}
  - {id: 103, x: 15, y: 5}
  - {id: 104, x: 10, y: -3}
  - {id: 105, x: 13, y: -11}
  - {id: 106, x: 3, y: -9}
  - {id: 107, x: -5, y: -13}
  - {id: 108, x: -9, y: -5}
  - {id: 109, x: -16, y: -1}
  - {id: 110, x: -12, y: 7}
  - {id: 111, x: -6, y: 13}
  - {id: 112, x: -3, y: 5}
vehicles:
  - {id: van, count: 3, capacity: 8, fixed_cost: 40}
  - {id: lorry, capacity: 18, fixed_cost: 60, cost_per_distance: 1.5}
customers:
  - {id: 101, demand: 3}
  - {id: 102, demand: 5}
  - {id: 103, demand: 4}
  - {id: 104, demand: 2}
  - {id: 105, demand: 3}
  - {id: 106, demand: 1}
  - {id: 107, demand: 2, vehicles: [van]}
  - {id: 108, demand: 3}
  - {id: 109, demand: 3}
  - {id: 110, demand: 2}
  - {id: 111, demand: 2, vehicles: [van]}
  - {id: 112, demand: 3}
