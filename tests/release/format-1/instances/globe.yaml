locations:
  - {id: Depot, lat: 52.52, lon: 13.405}
  - {id: 007, lat: 52.49, lon: 13.42}
  - {id: no, lat: 52.531, lon: 13.38}
vehicles:
  - &van {id: Mon, capacity: 9, speed: 0.5, shift: [7:00, 18:00]}
  - {<<: *van, id: Tue}
customers:
  - {id: 007, demand: 4, window: [8:30, 10:30]}
  - {id: no, demand: 6, vehicles: [Tue]}
objective: latency
