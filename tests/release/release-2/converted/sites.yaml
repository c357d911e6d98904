name: sites
locations:
- {id: yard}
- {id: mill}
- {id: farm}
matrix:
- [0, 3, 999]
- [2.5, 0, 4]
- [6, 4.5, 0]
durations:
- [0, 10, 25]
- [10, 0, 12]
- [25, 12, 0]
vehicles:
- id: 1
  start: yard
  capacity: 9
  shift: ['6:00', '14:00']
customers:
- id: a
  location: mill
  demand: 3
  window: ['8:30', '9:30']
  priority: 2
- id: b
  location: mill
  demand: 4
  window: ['9:00', '11:00']
  priority: 1
- id: c
  location: farm
  demand: 9
  window: ['7:00', '8:00']
  priority: 3
