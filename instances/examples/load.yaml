# Feed lorries burn more fuel when full, so heavy drops should come early.
# Coordinates are in kilometres, demand in tonnes, and costs in litres.
locations:
  - {id: mill, x: 0, y: 0}
  - {id: dairy, x: 14, y: 6}
  - {id: stables, x: 6, y: 12}
  - {id: hens, x: 22, y: 18}
  - {id: goats, x: 18, y: -8}
  - {id: pigs, x: -10, y: -12}
  - {id: sheep, x: -22, y: -2}
  - {id: ducks, x: -12, y: 10}
vehicles:
  - {id: lorry, count: 2, capacity: 18, cost_per_distance: 0.2, cost_per_load: 0.012}
customers:
  - {id: dairy, demand: 12}
  - {id: stables, demand: 1}
  - {id: hens, demand: 2}
  - {id: goats, demand: 1}
  - {id: pigs, demand: 10}
  - {id: sheep, demand: 3}
  - {id: ducks, demand: 1}
