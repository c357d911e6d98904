# Two electric vans that must be back before their batteries run out.
# Coordinates are in kilometres.
locations:
  - {id: garage, x: 0, y: 0}
  - {id: mill, x: 18, y: 6}
  - {id: orchard, x: 27, y: 15}
  - {id: quarry, x: 31, y: -4}
  - {id: ferry, x: 22, y: -17}
  - {id: chapel, x: 9, y: -12}
  - {id: forge, x: 6, y: 14}
vehicles:
  - {id: van, count: 2, max_distance: 80}
