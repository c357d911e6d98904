# A brewery's dray delivers full kegs and takes the empty ones back. The hall only has empties after a festival.
# Coordinates are in kilometres.
locations:
  - {id: brewery, x: 0, y: 0}
  - {id: hall, x: 2, y: 5}
  - {id: Anchor, x: 7, y: 8}
  - {id: Plough, x: 12, y: 5}
  - {id: Crown, x: 11, y: -2}
  - {id: tent, x: 4, y: -3}
vehicles:
  - {id: dray, capacity: 30}
customers:
  - {id: hall, pickup: 12}
  - {id: Anchor, demand: 10, pickup: 3}
  - {id: Plough, demand: 8, pickup: 4}
  - {id: Crown, demand: 11, pickup: 2}
  - {id: tent, pickup: 8}
