status: feasible
cost: 89.57499999999999
bound: null
method: lns
seed: 0
seconds: 0.11030672800001184
iterations: 3500
routes:
- vehicle: van-1
  cost: 26.4
  load: [2.0, 1.0]
  distance: 14.0
  end: 503.0
  stops:
  - customer: 7
    reversed: false
    start: 486.0
    placements:
    - [0.0, 0.0]
    - [1.0, 0.0]
- vehicle: van-2
  cost: 40.3
  load: [3.0, 2.0]
  distance: 21.0
  end: 508.0
  stops:
  - {customer: high street, reversed: false, start: 487.0}
- vehicle: bike
  cost: 22.875
  load: [4.0, 2.0]
  distance: 13.0
  end: 527.5
  stops:
  - {customer: second order, reversed: false, start: 504.5}
  - {customer: Müller, reversed: false, start: 514.5}
  - {customer: 7, reversed: false, start: 522.5}
