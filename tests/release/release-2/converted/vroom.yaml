name: vroom
locations:
- {id: 0}
- {id: 1}
- {id: 2}
- {id: 3}
matrix:
- [0, 500, 700, 900]
- [520, 0, 300, 800]
- [710, 310, 0, 400]
- [880, 790, 410, 0]
durations:
- [0, 500, 700, 900]
- [520, 0, 300, 800]
- [710, 310, 0, 400]
- [880, 790, 410, 0]
vehicles:
- id: 1
  start: 0
  capacity: 6
  shift: [0, 9000]
  breaks:
  - window: [1000, 4000]
    duration: 300
  skills: ['1']
customers:
- id: 1
  demand: 2
  service: 200
  priority: 0
  skills: ['1']
- {id: 2, priority: 0}
- {id: 3, priority: 0}
shipments:
- {from: 2, to: 3, amount: 3}
