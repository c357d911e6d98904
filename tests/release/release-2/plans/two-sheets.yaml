status: optimal
cost: 18.855925975184416
bound: 18.855925975184416
method: exact
seed: 0
seconds: 0.011008736000007957
iterations: 0
gap_percent: 0.0
routes:
- vehicle: Early
  cost: 3.0439482986503466
  load: 0.0
  distance: 3.0439482986503466
  start: 420.0
  end: 510.0
  stops:
  - {customer: Ash House, reversed: false, arrival: 423.0439482986503, start: 480.0}
- vehicle: Late
  cost: 15.81197767653407
  load: 0.0
  distance: 15.81197767653407
  start: 757.09401116173
  end: 832.905988838267
  stops:
  - {customer: Elm Court (2), reversed: false, arrival: 764.999999999997, start: 764.999999999997}
  - {customer: Elm Court, reversed: false, arrival: 779.999999999997, start: 780.0}
unserved: []
