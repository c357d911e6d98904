status: optimal
cost: 86.96190863264553
bound: 86.96190863264553
method: exact
seed: 0
seconds: 0.0096085060000064
iterations: 0
gap_percent: 0.0
routes:
- vehicle: north
  cost: 34.76590026907772
  load: 0.0
  distance: 34.76590026907772
  start: 720.0
  end: 809.5318005381555
  stops:
  - {customer: dentist, reversed: false, arrival: 735.2315462117278, start: 735.2315462117278}
  - {customer: nursery, reversed: false, arrival: 774.0759564154398, start: 774.0759564154398}
- vehicle: east
  cost: 31.405828553911412
  load: 0.0
  distance: 31.405828553911412
  start: 720.0
  end: 802.8116571078228
  stops:
  - {customer: garage, reversed: false, arrival: 737.088007490635, start: 737.088007490635}
  - {customer: kennels, reversed: false, arrival: 764.1760149812701, start: 764.1760149812701}
- vehicle: west
  cost: 20.790179809656404
  load: 0.0
  distance: 20.790179809656404
  start: 720.0
  end: 776.5803596193127
  stops:
  - {customer: foundry, reversed: false, arrival: 736.124515496597, start: 736.124515496597}
unserved: []
