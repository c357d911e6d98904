status: optimal
cost: 121.06888000158492
bound: 121.06888000158492
method: exact
seed: 0
seconds: 0.004979158999987021
iterations: 0
gap_percent: 0.0
routes:
- vehicle: Large van
  cost: 121.06888000158492
  load: [730.0, 3.0]
  distance: 31.86429714307907
  start: 525.66129643673
  end: 689.6765726317495
  stops:
  - {customer: Hotel, reversed: false, arrival: 539.9999999999974, start: 539.9999999999974}
  - {customer: Kiosk am Park, reversed: false, arrival: 565.1721843345889, start: 565.1721843345889}
  - {reload: Depot, arrival: 574.6448410860294, start: 574.6448410860294}
  - {customer: Müller, reversed: false, arrival: 602.1168144972149, start: 602.1168144972149}
  - {reload: Depot, arrival: 624.5887879084005, start: 624.5887879084005}
  - {customer: Schule, reversed: false, arrival: 654.26536054015, start: 660.0}
unserved: []
