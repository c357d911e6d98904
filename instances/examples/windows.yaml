# Two fitters keep appointments within their shifts.
# Coordinates are in kilometres, speeds in kilometres a minute, and service in minutes.
locations:
  - {id: workshop, x: 0, y: 0}
  - {id: boiler, x: 8, y: 6}
  - {id: pump, x: 14, y: -2}
  - {id: meter, x: 5, y: -9}
  - {id: tap, x: -6, y: -7}
  - {id: radiator, x: -12, y: 2}
  - {id: shower, x: -4, y: 10}
  - {id: drain, x: 3, y: 13}
vehicles:
  - {id: early, shift: ["7:30", "13:00"], speed: 0.5}
  - {id: late, shift: ["10:00", "16:00"], speed: 0.5}
customers:
  - {id: boiler, window: ["8:00", "9:00"], service: 60}
  - {id: pump, window: ["13:00", "15:00"], service: 45}
  - {id: meter, window: ["10:00", "12:00"], service: 20}
  - {id: tap, service: 30}
  - {id: radiator, window: ["11:00", "12:00"], service: 40}
  - {id: shower, window: ["9:00", "11:00"], service: 45}
  - {id: drain, window: ["14:00", "15:00"], service: 30}
