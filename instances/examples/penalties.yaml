# One van on two days: some shops need a set day, and others would rather have one.
# Coordinates are in kilometres, and a penalty is worth so many kilometres.
locations:
  - {id: laundry, x: 0, y: 0}
  - {id: inn, x: 2, y: 3}
  - {id: spa, x: 7, y: 5}
  - {id: gym, x: 8, y: 0}
  - {id: hostel, x: 5, y: -4}
  - {id: clinic, x: -3, y: -4}
  - {id: bistro, x: -7, y: 0}
  - {id: salon, x: -4, y: 5}
vehicles: [{id: Monday}, {id: Thursday}]
balance: 2
customers:
  - {id: inn, visits: 2}
  - {id: spa, vehicles: [Monday]}
  - {id: gym, penalty: {Monday: 2}}
  - {id: hostel}
  - {id: clinic, vehicles: [Thursday]}
  - {id: bistro, penalty: {Monday: 5}}
  - {id: salon, penalty: {Thursday: 20}}
