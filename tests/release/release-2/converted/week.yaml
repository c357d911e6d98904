name: week
locations:
- {id: laundry, x: 0, y: 0}
- {id: hotel, x: 3, y: 2}
- {id: hospice, x: 9, y: 7}
- {id: spa, x: 12, y: 1}
- {id: bistro, x: -6, y: 6}
- {id: gym, x: -9, y: -1}
- {id: hostel, x: -4, y: 11}
- {id: campsite, x: 13, y: -8}
- {id: school, x: -2, y: -7}
metric: euclidean
vehicles:
- {id: van Mon, start: laundry, capacity: 30, day: Mon}
- {id: van Tue, start: laundry, capacity: 30, day: Tue}
- {id: van Wed, start: laundry, capacity: 30, day: Wed}
- {id: van Thu, start: laundry, capacity: 30, day: Thu}
- {id: van Fri, start: laundry, capacity: 30, day: Fri}
customers:
- {id: hotel, demand: 8, visits: 5}
- id: hospice
  demand: 7
  patterns:
  - [Mon, Wed, Fri]
- id: spa
  demand: 9
  patterns:
  - [Mon, Thu]
  - [Tue, Fri]
  - [Mon, Fri]
- id: bistro
  demand: 4
  patterns:
  - [Mon, Thu]
  - [Tue, Fri]
  - [Tue, Thu]
- id: gym
  demand: 6
  patterns:
  - [Mon, Wed]
  - [Tue, Thu]
  - [Wed, Fri]
- {id: hostel, demand: 10}
- id: campsite
  demand: 6
  vehicles: [van Thu, van Fri]
- id: school
  demand: 9
  patterns:
  - [Mon]
  - [Tue]
