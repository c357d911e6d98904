# One small van supplies six cafés from a bakery, and goes back for more. The cakes are not ready before 8:30.
# Coordinates are in kilometres, and demand in trays.
locations:
  - {id: bakery, x: 0, y: 0}
  - {id: station, x: 3, y: 1}
  - {id: museum, x: 5, y: 4}
  - {id: college, x: 1, y: 6}
  - {id: marina, x: -5, y: 3}
  - {id: library, x: -4, y: -3}
  - {id: theatre, x: 2, y: -5}
vehicles:
  - {id: van, capacity: 20, speed: 0.4, shift: ["6:30", "11:00"], reload: {service: 15}}
customers:
  - {id: station, demand: 12, service: 8, window: ["6:30", "7:15"]}
  - {id: museum, demand: 7, service: 8, release: "8:30"}
  - {id: college, demand: 9, service: 8}
  - {id: marina, demand: 8, service: 8}
  - {id: library, demand: 6, service: 8}
  - {id: theatre, demand: 8, service: 8, window: ["7:00", "9:00"]}
