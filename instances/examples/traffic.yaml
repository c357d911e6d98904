# Drivers are paid by the minute, and the rush hour halves their speed.
# Coordinates are in kilometres, speeds in kilometres a minute, and costs in euros.
locations:
  - {id: hub, x: 0, y: 0}
  - {id: chemist, x: 3, y: 2}
  - {id: surgery, x: 5, y: 6}
  - {id: hospice, x: 18, y: 10}
  - {id: dentist, x: 8, y: -3}
  - {id: vet, x: -4, y: -3}
  - {id: clinic, x: -16, y: -8}
  - {id: care home, x: -7, y: 5}
vehicles:
  - id: van
    count: 2
    shift: ["7:00", "9:30"]
    speed: [["0:00", 0.8], ["7:30", 0.4], ["9:00", 0.7]]
    cost_per_distance: 0.3
    cost_per_time: 0.5
customers:
  - {id: chemist, service: 10}
  - {id: surgery, service: 10}
  - {id: hospice, service: 5}
  - {id: dentist, service: 5}
  - {id: vet, service: 15}
  - {id: clinic, service: 5}
  - {id: care home, service: 10}
