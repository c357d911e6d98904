status: optimal
cost: 2080.0
bound: 2080.0
method: exact
seed: 0
seconds: 0.013007588000021997
iterations: 0
gap_percent: 0.0
routes:
- vehicle: 1
  cost: 2080.0
  load: 2.0
  distance: 2080.0
  start: 0.0
  end: 2280.0
  stops:
  - {customer: 1, reversed: false, arrival: 500.0, start: 500.0}
  - {customer: 2, reversed: false, arrival: 1000.0, start: 1000.0}
  - {customer: 3, reversed: false, arrival: 1400.0, start: 1400.0}
unserved: []
