name: two-sheets
locations:
- {id: Ash House, lat: 51.47, lon: -2.61}
- {id: Office, lat: 51.45, lon: -2.58}
- {id: Elm Court, lat: 51.43, lon: -2.55}
- {id: North base, lat: 51.5, lon: -2.57}
metric: haversine
vehicles:
- id: Early
  start: Office
  end: null
  capacity: 3
  shift: ['7:00', '12:00']
  max_distance: 64.37376
- id: Late
  start: North base
  capacity: 4
  shift: ['11:00', '18:00']
  flexible_start: true
  breaks:
  - window: ['12:00', '12:00']
    duration: 30
customers:
- id: Ash House
  service: 30
  window: ['8:00', '10:00']
  pickup: 1
  extras: {Notes: Key safe}
- id: Elm Court
  service: 45
  window: ['13:00', '15:30']
  pickup: 2
  extras: {Notes: ''}
- id: Elm Court (2)
  location: Elm Court
  service: 15
  pickup: 1
  extras: {Notes: ''}
