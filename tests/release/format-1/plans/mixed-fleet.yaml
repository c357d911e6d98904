status: feasible
cost: 50.0
bound: null
method: lns
seed: 0
seconds: 0.11734718399998201
iterations: 4200
routes:
- vehicle: 1
  cost: 31.0
  load: 8.0
  distance: 26.0
  end: 31.0
  stops:
  - {customer: 5, reversed: false, start: 13.0}
  - {customer: 3, reversed: false, start: 22.0}
- vehicle: 2
  cost: 19.0
  load: 6.0
  distance: 14.0
  end: 31.0
  stops:
  - {customer: 4, reversed: false, start: 20.0}
