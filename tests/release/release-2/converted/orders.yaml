name: orders
locations:
- {id: Depot, lat: 52.52, lon: 13.405}
- {id: Müller, lat: 52.49, lon: 13.42}
- {id: Kiosk am Park, lat: 52.531, lon: 13.38}
- {id: Schule, lat: 52.55, lon: 13.45}
- {id: Hotel, lat: 52.47, lon: 13.35}
metric: haversine
vehicles:
- id: Large van
  start: Depot
  capacity: [1500, 5]
  cost_per_time: 0.3
  fixed_cost: 40
  speed: 0.4666666666666667
  shift: ['6:30', '16:00']
  max_duration: 540
  flexible_start: true
  reload:
    at: [Depot]
    service: 20
  breaks:
  - window: ['11:00', '13:00']
    duration: 30
  skills: [cold, lift]
  extras: {Phone: 0171 1}
- id: Small van
  start: Depot
  capacity: [800, 3]
  cost_per_time: 0.2
  fixed_cost: 15
  speed: 0.3333333333333333
  shift: ['7:00', '14:00']
  flexible_start: true
  reload:
    at: [Depot]
    service: 0
  extras: {Phone: 0171 2}
customers:
- id: Müller
  demand: [1200.5, 2]
  service: 15
  window: ['8:30', '12:00']
  skills: [cold]
  extras: {Order no: A-1, Phone: 030 1234}
- id: Kiosk am Park
  demand: [80, 1]
  service: 5
  window: ['0:00', '10:00']
  extras: {Order no: A-2, Phone: ''}
- id: Schule
  demand: [400, 3]
  service: 20
  window: ['11:00', '14:00']
  release: '9:30'
  skills: [lift]
  extras: {Order no: A-3, Phone: 030 5678}
- id: Hotel
  demand: [650, 2]
  service: 10
  window: ['7:00', '9:00']
  extras: {Order no: A-4, Phone: ''}
