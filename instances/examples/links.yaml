# Home care: one visit needs two carers, and a second dose comes four hours after the first.
# Coordinates are in kilometres.
locations:
  - {id: office, x: 0, y: 0}
  - {id: cottage, x: 5, y: 3}
  - {id: flat, x: 2, y: -4}
  - {id: farm, x: 9, y: 1}
  - {id: villa, x: -3, y: -5}
vehicles:
  - {id: nurse, skills: [medicine], speed: 30 km/h, shift: ["7:00", "14:00"], flexible_start: true, cost_per_time: 0.1}
  - {id: carer, speed: 30 km/h, shift: ["7:00", "14:00"], flexible_start: true, cost_per_time: 0.1}
customers:
  - {id: hoist, location: cottage, service: 40, window: ["8:00", "10:00"]}
  - {id: help with hoist, location: cottage, service: 40}
  - {id: first dose, location: flat, service: 15, skills: [medicine], window: ["7:30", "8:30"]}
  - {id: second dose, location: flat, service: 15, skills: [medicine]}
  - {id: farm, service: 60}
  - {id: villa, service: 45, window: ["10:00", "12:00"]}
links:
  - {first: hoist, then: help with hoist, gap: [0, 0], vehicle: different}
  - {first: first dose, then: second dose, gap: ["4:00", "4:30"]}
