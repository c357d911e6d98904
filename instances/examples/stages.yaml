# A feed lorry delivers before it collects, serves an urgent order first, and never mixes grain with fertiliser.
# Coordinates are in kilometres, and amounts in tonnes.
locations:
  - {id: mill, x: 0, y: 0}
  - {id: dairy, x: 9, y: 2}
  - {id: stables, x: 4, y: 1}
  - {id: hens, x: 6, y: 6}
  - {id: orchard, x: 8, y: 5}
  - {id: vineyard, x: -3, y: 5}
  - {id: barn, x: 3, y: -2}
vehicles:
  - {id: lorry, capacity: 20, reload: true}
customers:
  - {id: dairy, demand: 6, goods: grain, stage: 1}
  - {id: stables, demand: 3, goods: grain, stage: 2}
  - {id: hens, demand: 4, goods: grain, stage: 2}
  - {id: orchard, demand: 3, goods: fertiliser}
  - {id: vineyard, demand: 2, goods: fertiliser}
  - {id: barn, pickup: 8, goods: grain, stage: 3}
