status: optimal
cost: 49.73278428284809
bound: 49.73278428284809
method: exact
seed: 0
seconds: 0.014527552999993532
iterations: 0
gap_percent: 0.0
routes:
- vehicle: Van Mon
  cost: 7.211102550927978
  load: 0.0
  distance: 7.211102550927978
  start: 480.0
  end: 497.211102550928
  stops:
  - {customer: Hotel, reversed: false, arrival: 483.605551275464, start: 483.605551275464}
- vehicle: Bike
  cost: 42.52168173192011
  load: 0.0
  distance: 42.52168173192011
  start: 540.0
  end: 602.5216817319202
  stops:
  - {customer: Gym, reversed: false, arrival: 549.0553851381375, start: 549.0553851381375}
  - {customer: Hotel, reversed: false, arrival: 566.4247020149904, start: 566.4247020149904}
  - {customer: Spa, reversed: false, arrival: 585.4800871531279, start: 585.4800871531279}
unserved: []
