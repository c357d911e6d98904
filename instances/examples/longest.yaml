# Two volunteers share a meals round so that the longer ride is as short as it can be.
# Coordinates are in kilometres.
objective: longest
locations:
  - {id: kitchen, x: 0, y: 0}
  - {id: elm, x: 1, y: 2}
  - {id: oak, x: 3, y: 4}
  - {id: ash, x: 5, y: 1}
  - {id: yew, x: 3, y: -2}
  - {id: fir, x: -1, y: -2}
  - {id: lime, x: -3, y: 1}
  - {id: birch, x: -1, y: 4}
vehicles:
  - {id: bike, count: 2}
