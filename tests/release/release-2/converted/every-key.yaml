name: every key of a working day
locations:
- id: yard
  x: 0
  y: 0
  extras: {gate: B}
- {id: silo, x: 6, y: -5}
- {id: home, x: -7, y: 2}
- {id: mill, x: 8, y: 3}
- {id: farm, x: 11, y: -2}
- {id: mall, x: -3, y: 9}
- {id: dairy, x: 2, y: -9}
- {id: school, x: -8, y: -6}
- {id: lighthouse, x: 60, y: 60}
metric: euclidean
vehicles:
- id: truck
  start: yard
  capacity: [10, 4]
  cost_per_time: 0.2
  speed: 0.5
  shift: ['6:00', '16:00']
  max_distance: 200
  max_duration: 540
  max_stops: 6
  flexible_start: true
  reload:
    at: [yard, silo]
    service: 15
    limit: 2
  breaks:
  - window: ['9:00', '10:00']
    duration: 15
  - window: ['12:00', '13:30']
    duration: 30
  skills: [cold, lift]
  extras: {phone: 0117 496 0000}
- id: car
  start: home
  end: yard
  capacity: [4, 2]
  speed: 0.536448
  shift: ['7:00', '15:00']
  always_drives: true
  reload:
    at: [home]
    service: 0
- id: courier
  start: null
  capacity: [1, 1]
  fixed_cost: 3
  max_stops: 1
customers:
- id: mill
  demand: [9, 1]
  service: 20
  window: ['7:00', '8:00']
  pickup: [2, 1]
  skills: [lift]
- id: farm
  demand: [8, 2]
  service: 10
  windows:
  - ['8:00', '9:00']
  - ['13:00', '14:00']
  release: '9:30'
- id: Café Müller
  location: mall
  demand: [1, 1]
  service: 5
  window: ['7:00', '7:10']
  late_penalty: 0.1
  setup: 10
- id: '007'
  location: mall
  demand: [1, 0]
  priority: 2
  setup: 10
  extras: {note: =1+1}
- {id: dairy, service: 5}
- {id: school, service: 5}
- id: lighthouse
  demand: [1, 0]
  prize: 2
shipments:
- from: dairy
  to: school
  amount: [3, 1]
  prize: 500
