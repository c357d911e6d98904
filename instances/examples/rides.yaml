# A minibus takes three riders to their appointments, and none sits in it for more than half an hour.
# Coordinates are in kilometres.
locations:
  - {id: garage, x: 0, y: 0}
  - {id: mill lane, x: 2, y: 5}
  - {id: hill top, x: -4, y: 7}
  - {id: quay, x: -5, y: 1}
  - {id: clinic, x: 6, y: 3}
  - {id: day centre, x: 5, y: -1}
  - {id: library, x: 3, y: -2}
vehicles:
  - {id: minibus, capacity: 6, speed: 30 km/h, shift: ["8:00", "13:00"], flexible_start: true}
customers:
  - {id: mill lane, service: 4}
  - {id: hill top, service: 4}
  - {id: quay, service: 4}
  - {id: clinic, service: 3, window: ["9:15", "9:30"]}
  - {id: day centre, service: 3, window: ["9:00", "10:30"]}
  - {id: library, service: 3, window: ["9:30", "11:00"]}
shipments:
  - {from: mill lane, to: clinic, amount: 1, max_ride: 30}
  - {from: hill top, to: day centre, amount: 2, max_ride: 30}
  - {from: quay, to: library, amount: 1, max_ride: 30}
