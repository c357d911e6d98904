# The paper's blood delivery: one vehicle, with a route for today and one for tomorrow.
# Coordinates are in kilometres, and a penalty is the income lost by delivering a day later.
locations:
  - {id: blood bank, x: 0, y: 0}
  - {id: city, x: 8, y: 10}
  - {id: valley, x: 34, y: -6}
  - {id: harbour, x: 22, y: 18}
  - {id: hill, x: -24, y: 26}
  - {id: lakeside, x: -30, y: -12}
  - {id: children's, x: -10, y: -14}
  - {id: north, x: -12, y: 34}
  - {id: west, x: -36, y: 8}
vehicles: [{id: today}, {id: tomorrow}]
customers:
  # Ordered yesterday, so due today.
  - {id: city, vehicles: [today]}
  - {id: valley, vehicles: [today]}
  # Ordered today: either day will do, but today pays more.
  - {id: harbour, penalty: {tomorrow: 15}}
  - {id: hill, penalty: {tomorrow: 15}}
  - {id: lakeside, penalty: {tomorrow: 15}}
  - {id: children's, penalty: {tomorrow: 40}}
  # Likely to order tomorrow.
  - {id: north, vehicles: [tomorrow]}
  - {id: west, vehicles: [tomorrow]}
