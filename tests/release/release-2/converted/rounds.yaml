name: rounds
locations:
- {id: Laundry, x: 0, y: 0}
- {id: Hotel, x: 3, y: 2}
- {id: Spa, x: 12, y: 1}
- {id: Gym, x: -9, y: -1}
metric: euclidean
vehicles:
- id: Van Mon
  start: Laundry
  shift: ['8:00', '12:00']
  max_stops: 2
  flexible_start: true
  day: Mon
- id: Van Tue
  start: Laundry
  shift: ['8:00', '12:00']
  max_stops: 2
  flexible_start: true
  day: Tue
- id: Van Wed
  start: Laundry
  shift: ['8:00', '12:00']
  max_stops: 2
  flexible_start: true
  day: Wed
- id: Van Thu
  start: Laundry
  shift: ['8:00', '12:00']
  max_stops: 2
  flexible_start: true
  day: Thu
- id: Bike
  start: Laundry
  shift: ['9:00', '15:00']
  flexible_start: true
  day: Wed
customers:
- id: Hotel
  service: 10
  patterns:
  - [Mon, Wed]
  - [Tue, Thu]
- id: Spa
  penalty: {Van Mon: 5, Van Tue: 2}
  service: 5
- id: Gym
  vehicles: [Bike]
  service: 5
  patterns:
  - [Wed]
