# A builders' merchant whose lorries are nearly full by both weight and volume.
# Coordinates are in kilometres. Each load is [kilograms, cubic metres].
locations:
  - {id: merchant, x: 0, y: 0}
  - {id: bricks, x: 6, y: 3}
  - {id: sand, x: 8, y: -1}
  - {id: tiles, x: 4, y: -5}
  - {id: timber, x: 1, y: 7}
  - {id: insulation, x: -5, y: 5}
  - {id: pipes, x: -7, y: 0}
  - {id: windows, x: -3, y: -5}
vehicles:
  - {id: lorry, count: 2, capacity: [3500, 15]}
customers:
  - {id: bricks, demand: [1900, 2]}
  - {id: sand, demand: [1600, 1]}
  - {id: tiles, demand: [1200, 2]}
  - {id: timber, demand: [900, 4]}
  - {id: insulation, demand: [200, 8]}
  - {id: pipes, demand: [400, 5]}
  - {id: windows, demand: [600, 5]}
