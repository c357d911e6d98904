# A laundry's van works Monday to Friday. The hotel needs it daily, others two or three times a week, and some once.
# Coordinates are in kilometres, and demand in bags for each visit.
locations:
  - {id: laundry, x: 0, y: 0}
  - {id: hotel, x: 3, y: 2}
  - {id: hospice, x: 9, y: 7}
  - {id: spa, x: 12, y: 1}
  - {id: bistro, x: -6, y: 6}
  - {id: gym, x: -9, y: -1}
  - {id: hostel, x: -4, y: 11}
  - {id: campsite, x: 13, y: -8}
  - {id: school, x: -2, y: -7}
vehicles:
  - {id: van Mon, day: Mon, capacity: 30}
  - {id: van Tue, day: Tue, capacity: 30}
  - {id: van Wed, day: Wed, capacity: 30}
  - {id: van Thu, day: Thu, capacity: 30}
  - {id: van Fri, day: Fri, capacity: 30}
customers:
  - {id: hotel, demand: 8, visits: 5}
  - {id: hospice, demand: 7, patterns: [[Mon, Wed, Fri]]}
  - {id: spa, demand: 9, patterns: [[Mon, Thu], [Tue, Fri], [Mon, Fri]]}
  - {id: bistro, demand: 4, patterns: [[Mon, Thu], [Tue, Fri], [Tue, Thu]]}
  - {id: gym, demand: 6, patterns: [[Mon, Wed], [Tue, Thu], [Wed, Fri]]}
  - {id: hostel, demand: 10}
  - {id: campsite, demand: 6, vehicles: [Thu, Fri]}
  - {id: school, demand: 9, patterns: [[Mon], [Tue]]}
