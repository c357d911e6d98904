# Two fitters, whose minutes cost twice as much after the first six hours. Coordinates are in kilometres.
locations:
  - {id: yard, x: 0, y: 0}
  - {id: bakery, x: 14, y: 3}
  - {id: library, x: 18, y: 9}
  - {id: garage, x: 11, y: 12}
  - {id: surgery, x: 4, y: 9}
  - {id: pool, x: -3, y: 4}
vehicles:
  - {id: fitter, count: 2, speed: 0.6, fixed_cost: 30, cost_per_distance: 0.3, cost_per_time: 0.5,
     overtime: {after: "6:00", cost: 0.5}}
customers:
  - {id: bakery, service: 90}
  - {id: library, service: 75}
  - {id: garage, service: 100}
  - {id: surgery, service: 80}
  - {id: pool, service: 120}
