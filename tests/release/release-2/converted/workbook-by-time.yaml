name: workbook
locations:
- id: Bakery
  lat: 51.4521
  lon: -2.5712
  extras: {Address: 'Unit 2, Canal Yard', Notes: ''}
- {id: Harbour Café, lat: 51.4492, lon: -2.5998}
- {id: Hill School, lat: 51.4668, lon: -2.6086}
- {id: Station Kiosk, lat: 51.4496, lon: -2.5815}
- {id: Bridge Hotel, lat: 51.4553, lon: -2.6221}
- {id: Park Deli, lat: 51.4735, lon: -2.5915}
- {id: Corner Shop, lat: 51.4409, lon: -2.6042}
- {id: Meadow Care Home, lat: 51.4782, lon: -2.5548}
- {id: Works Canteen, lat: 51.4378, lon: -2.5523}
- {id: Farm Shop, lat: 51.4611, lon: -2.5336}
- {id: Tea Room, lat: 51.4331, lon: -2.5809}
- {id: Ice Parlour, lat: 51.4597, lon: -2.5903}
metric: haversine
vehicles:
- id: Large van
  start: Bakery
  capacity: 50
  cost_per_distance: 0
  cost_per_time: 1
  speed: 0.402336
  shift: ['5:30', '13:00']
  flexible_start: true
  breaks:
  - window: ['10:00', '11:30']
    duration: 30
  skills: [cold]
- id: Small van
  start: Bakery
  capacity: 25
  cost_per_distance: 0
  cost_per_time: 1
  speed: 0.402336
  shift: ['6:00', '12:00']
  flexible_start: true
  reload:
    at: [Bakery]
    service: 15
customers:
- id: Harbour Café
  demand: 8
  service: 10
  window: ['6:30', '8:00']
  pickup: 2
  extras: {Address: 4 Quay Walk, Notes: Back door}
- id: Hill School
  demand: 14
  service: 15
  window: ['7:00', '8:30']
  extras: {Address: School Lane, Notes: Not while the gates are open}
- id: Station Kiosk
  demand: 4
  service: 5
  window: ['6:00', '7:00']
  extras: {Address: Main concourse, Notes: ''}
- id: Bridge Hotel
  demand: 12
  service: 10
  window: ['6:00', '7:30']
  pickup: 4
  extras: {Address: 1 Gorge View, Notes: Ring twice}
- id: Park Deli
  demand: 6
  service: 5
  windows:
  - ['8:00', '10:00']
  - ['12:00', '13:00']
  extras: {Address: 88 Elm Road, Notes: ''}
- id: Corner Shop
  demand: 5
  service: 5
  window: ['7:00', '11:00']
  extras: {Address: 15 North Parade, Notes: ''}
- id: Meadow Care Home
  demand: 9
  service: 10
  window: ['7:00', '9:00']
  pickup: 1
  extras: {Address: Meadow Close, Notes: Kitchen entrance}
- id: Works Canteen
  demand: 11
  service: 10
  window: ['7:30', '9:30']
  extras: {Address: 'Gate 3, Foundry Way', Notes: ''}
- id: Farm Shop
  demand: 7
  service: 10
  window: ['8:00', '12:00']
  extras: {Address: Orchard Farm, Notes: ''}
- id: Tea Room
  demand: 3
  service: 5
  window: ['8:30', '10:30']
  extras: {Address: 27 Chapel Street, Notes: ''}
- id: Ice Parlour
  demand: 4
  service: 5
  window: ['8:00', '11:00']
  skills: [cold]
  extras: {Address: 9 Market Row, Notes: Cream cakes}
