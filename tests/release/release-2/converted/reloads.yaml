name: reloads
locations:
- {id: bakery, x: 0, y: 0}
- {id: station, x: 3, y: 1}
- {id: museum, x: 5, y: 4}
- {id: college, x: 1, y: 6}
- {id: marina, x: -5, y: 3}
- {id: library, x: -4, y: -3}
- {id: theatre, x: 2, y: -5}
metric: euclidean
vehicles:
- id: van
  start: bakery
  capacity: 20
  speed: 0.4
  shift: ['6:30', '11:00']
  reload:
    at: [bakery]
    service: 15
customers:
- id: station
  demand: 12
  service: 8
  window: ['6:30', '7:15']
- {id: museum, demand: 7, service: 8, release: '8:30'}
- {id: college, demand: 9, service: 8}
- {id: marina, demand: 8, service: 8}
- {id: library, demand: 6, service: 8}
- id: theatre
  demand: 8
  service: 8
  window: ['7:00', '9:00']
