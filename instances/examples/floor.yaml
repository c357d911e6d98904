# Furniture that cannot be stacked or turned must fit on the floors of two vans.
# Coordinates are in kilometres. Floors and items are [length, width] in centimetres.
locations:
  - {id: store, x: 0, y: 0}
  - {id: flat, x: 3, y: 5}
  - {id: villa, x: 8, y: 6}
  - {id: office, x: 7, y: 0}
  - {id: studio, x: 2, y: -5}
  - {id: cottage, x: -6, y: -3}
  - {id: loft, x: -4, y: 4}
vehicles:
  - {id: van, count: 2, floor: [400, 180]}
customers:
  - {id: flat, items: [[200, 90]]}
  - {id: villa, items: [[220, 100], [80, 80]]}
  - {id: office, items: [[160, 80], [160, 80]]}
  - {id: studio, items: [[60, 170]]}
  - {id: cottage, items: [[110, 110]]}
  - {id: loft, items: [[120, 60], [70, 70]]}
