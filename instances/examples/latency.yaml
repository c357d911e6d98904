# After a storm, two crews restore power so that villages wait as little as possible in all.
# Coordinates are in minutes of driving, and service is the repair in minutes.
objective: latency
locations:
  - {id: base, x: 0, y: 0}
  - {id: ford, x: 6, y: 8}
  - {id: moor, x: 20, y: 26}
  - {id: quarry, x: 24, y: 4}
  - {id: marsh, x: 8, y: -16}
  - {id: heath, x: -10, y: -6}
  - {id: crag, x: -28, y: 10}
  - {id: wood, x: -8, y: 18}
vehicles:
  - {id: crew, count: 2, end: null}
customers:
  - {id: ford, service: 45}
  - {id: moor, service: 10}
  - {id: quarry, service: 15}
  - {id: marsh, service: 10}
  - {id: heath, service: 10}
  - {id: crag, service: 30}
  - {id: wood, service: 15}
