# A sweep has one morning for more calls than fit. The school is promised; each of the others has its fee at stake.
# Coordinates are in kilometres, and costs in euros.
locations:
  - {id: home, x: 0, y: 0}
  - {id: school, x: 4, y: 3}
  - {id: vicarage, x: 7, y: 6}
  - {id: manor, x: 12, y: 2}
  - {id: cottage, x: -9, y: 8}
  - {id: smithy, x: 6, y: -3}
  - {id: lodge, x: 20, y: 14}
vehicles:
  - {id: sweep, speed: 0.6, shift: ["8:00", "12:30"], cost_per_distance: 0.5}
customers:
  - {id: school, service: 60}
  - {id: vicarage, service: 40, prize: 55}
  - {id: manor, service: 70, prize: 110}
  - {id: cottage, service: 30, prize: 45}
  - {id: smithy, service: 40, prize: 50}
  - {id: lodge, service: 40, prize: 70}
