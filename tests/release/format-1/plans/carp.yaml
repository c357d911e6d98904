status: optimal
cost: 11.0
bound: 11.0
method: exact
seed: 0
seconds: 0.18323737900004744
iterations: 0
gap_percent: 0.0
routes:
- vehicle: 2
  cost: 11.0
  load: 9.0
  distance: 11.0
  stops:
  - {customer: 1, reversed: false}
  - {customer: 2, reversed: true}
