status: optimal
cost: 170.0603473167941
bound: 170.0603473167941
method: exact
seed: 0
seconds: 0.015163333000003831
iterations: 0
gap_percent: 0.0
routes:
- vehicle: van Mon
  cost: 30.165599462662307
  load: 24.0
  distance: 30.165599462662307
  stops:
  - {customer: spa, reversed: false}
  - {customer: hospice, reversed: false}
  - {customer: hotel, reversed: false}
- vehicle: van Tue
  cost: 37.569836529697405
  load: 27.0
  distance: 37.569836529697405
  stops:
  - {customer: school, reversed: false}
  - {customer: gym, reversed: false}
  - {customer: bistro, reversed: false}
  - {customer: hotel, reversed: false}
- vehicle: van Wed
  cost: 22.817555202362023
  load: 15.0
  distance: 22.817555202362023
  stops:
  - {customer: hospice, reversed: false}
  - {customer: hotel, reversed: false}
- vehicle: van Thu
  cost: 37.063628577591196
  load: 28.0
  distance: 37.063628577591196
  stops:
  - {customer: gym, reversed: false}
  - {customer: bistro, reversed: false}
  - {customer: hostel, reversed: false}
  - {customer: hotel, reversed: false}
- vehicle: van Fri
  cost: 42.44372754448117
  load: 30.0
  distance: 42.44372754448117
  stops:
  - {customer: campsite, reversed: false}
  - {customer: spa, reversed: false}
  - {customer: hospice, reversed: false}
  - {customer: hotel, reversed: false}
unserved: []
