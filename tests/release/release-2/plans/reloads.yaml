status: optimal
cost: 48.50194214547526
bound: 48.50194214547526
method: exact
seed: 0
seconds: 0.015086518000003935
iterations: 0
gap_percent: 0.0
routes:
- vehicle: van
  cost: 48.50194214547526
  load: 20.0
  distance: 48.50194214547526
  start: 390.0
  end: 656.6793428696853
  stops:
  - {customer: station, reversed: false, arrival: 397.90569415042097, start: 397.90569415042097}
  - {customer: theatre, reversed: false, arrival: 421.1126004761665, start: 421.1126004761665}
  - {reload: bakery, arrival: 442.57551249400274, start: 510.0}
  - {customer: college, reversed: false, arrival: 540.2069063257455, start: 540.2069063257455}
  - {customer: museum, reversed: false, arrival: 559.3872462132445, start: 559.3872462132445}
  - {reload: bakery, arrival: 583.3950568068266, start: 583.3950568068266}
  - {customer: library, reversed: false, arrival: 610.8950568068266, start: 610.8950568068266}
  - {customer: marina, reversed: false, arrival: 634.1019631325721, start: 634.1019631325721}
unserved: []
