# Gravel for four building sites, of which one needs more than a tipper can carry.
# Coordinates are in kilometres, and amounts in tonnes.
locations:
  - {id: quarry, x: 0, y: 0}
  - {id: bypass, x: 12, y: 3}
  - {id: school, x: 10, y: 7}
  - {id: marina, x: 11, y: -3}
  - {id: chapel, x: -4, y: 5}
vehicles:
  - {id: tipper, count: 4, capacity: 18}
customers:
  - {id: bypass, demand: 30, split: true}
  - {id: school, demand: 13}
  - {id: marina, demand: 11}
  - {id: chapel, demand: 9}
