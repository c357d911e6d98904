name: noon
locations:
- {id: depot, x: 0, y: 0}
- {id: north now, x: 4, y: 14}
- {id: east now, x: 17, y: -2}
- {id: west now, x: -16, y: -5}
- {id: dentist, x: -3, y: 17}
- {id: nursery, x: 9, y: 9}
- {id: garage, x: 14, y: -10}
- {id: kennels, x: 6, y: -13}
- {id: foundry, x: -9, y: -9}
metric: euclidean
vehicles:
- id: north
  start: north now
  end: depot
  speed: 0.5
  shift: ['12:00', '15:00']
  always_drives: true
- id: east
  start: east now
  end: depot
  speed: 0.5
  shift: ['12:00', '15:00']
  always_drives: true
- id: west
  start: west now
  end: depot
  speed: 0.5
  shift: ['12:00', '15:00']
  always_drives: true
customers:
- id: dentist
  vehicles: [north]
  service: 10
- id: nursery
  vehicles: [north]
  service: 10
  window: ['12:00', '14:00']
- id: garage
  vehicles: [east]
  service: 10
- id: kennels
  vehicles: [east]
  service: 10
- id: foundry
  service: 15
  window: ['12:00', '13:30']
