# Two engineers service shops that close for lunch. Only one may work on gas, and the arcade takes 20 minutes to get into.
# Coordinates are in kilometres, and costs in euros.
locations:
  - {id: workshop, x: 0, y: 0}
  - {id: butcher, x: 9, y: 6}
  - {id: chippy, x: -8, y: 10}
  - {id: arcade, x: 12, y: -7}
  - {id: laundry, x: -11, y: -4}
vehicles:
  - {id: gas, skills: [gas], speed: 0.5, shift: ["8:30", "17:00"], cost_per_time: 0.4}
  - {id: apprentice, speed: 0.5, shift: ["8:30", "17:00"], cost_per_time: 0.25}
customers:
  - {id: butcher, service: 90, windows: [["8:00", "10:00"], ["14:00", "16:00"]]}
  - {id: chippy, service: 120, skills: [gas], windows: [["9:00", "9:30"], ["14:30", "15:00"]]}
  - {id: laundry, service: 75, skills: [gas], window: ["9:00", "11:00"], late_penalty: 0.5}
  - {id: florist, location: arcade, service: 45, setup: 20, windows: [["9:00", "11:45"], ["13:30", "16:00"]]}
  - {id: barber, location: arcade, service: 30, setup: 20, windows: [["9:00", "12:00"], ["14:00", "16:00"]]}
