# Two couriers take parcels from one address to another. One starts at the office, and one at her first call.
# Coordinates are in kilometres, and amounts in kilograms.
locations:
  - {id: office, x: 0, y: 0}
  - {id: printer, x: 1, y: 3}
  - {id: gallery, x: 6, y: 5}
  - {id: lab, x: 3, y: 2}
  - {id: clinic, x: 7, y: 1}
  - {id: notary, x: -6, y: -1}
  - {id: court, x: -2, y: -4}
  - {id: tailor, x: -5, y: 2}
  - {id: opera, x: 2, y: -3}
vehicles:
  - {id: bike, start: office, capacity: 25}
  - {id: freelancer, start: null, capacity: 10, max_stops: 4, fixed_cost: 3}
shipments:
  - {from: printer, to: gallery, amount: 18}
  - {from: lab, to: clinic, amount: 2}
  - {from: notary, to: court, amount: 1}
  - {from: tailor, to: opera, amount: 8}
