name: shipments
locations:
- {id: Depot, x: 0, y: 0}
- {id: Oak, x: 1, y: 0}
- {id: Elm, x: 2, y: 3}
- {id: School, x: 5, y: 0}
- {id: Bin, x: 6, y: -2}
metric: euclidean
vehicles:
- {id: 1, start: Depot, capacity: 7}
- {id: 2, start: Depot, capacity: 7}
customers:
- {id: Oak, service: 1}
- {id: Elm, service: 1}
- {id: School, setup: 10}
- {id: Bin, pickup: 2}
- {id: School (2), location: School, setup: 10}
shipments:
- {from: Oak, to: School, amount: 4}
- {from: Elm, to: School (2), amount: 3, prize: 90}
