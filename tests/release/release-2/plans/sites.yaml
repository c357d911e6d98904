status: partial
cost: 5.5
bound: null
method: exact
seed: 0
seconds: 0.01101426600001787
iterations: 0
routes:
- vehicle: 1
  cost: 5.5
  load: 7.0
  distance: 5.5
  start: 360.0
  end: 550.0
  stops:
  - {customer: b, reversed: false, arrival: 370.0, start: 540.0}
  - {customer: a, reversed: false, arrival: 540.0, start: 540.0}
unserved:
- {customer: c, reason: 'at its nearest place in the routes it would break 2 rules (capacity: vehicle 1 carries 16, over its
    capacity of 9; window: vehicle 1 starts at customer c at 9:12, after its window closes at 8:00)'}
