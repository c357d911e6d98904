status: optimal
cost: 23.465398445374472
bound: 23.465398445374472
method: exact
seed: 0
seconds: 0.11106530099993961
iterations: 0
gap_percent: 0.0
routes:
- vehicle: Tue
  cost: 10.87626014566887
  load: 42.0
  distance: 10.87626014566887
  end: 542.389339220449
  stops:
  - {customer: Müller, reversed: false, start: 510.0}
  - {customer: '007', reversed: false, start: 525.3020994031101}
- vehicle: Mon
  cost: 12.589138299705603
  load: 37.5
  distance: 12.589138299705603
  end: 563.5105443544594
  stops:
  - {customer: Kiosk, reversed: false, start: 540.0}
  - {customer: Müller, reversed: false, start: 550.0236234292395}
