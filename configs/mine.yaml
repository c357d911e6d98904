# `twovrp bench` runs the function `solve` of mine.py, and sets it against two of twovrp's methods.
name: mine
instances:
  - {generate: euclidean, n: 30, fixed: 8, count: 8}
methods:
  - {python: "mine.py:solve", label: mine, options: {tries: [1, 100]}}  # a list of values is a grid
  - {method: ksh, window: [3, 1]}
  - {method: lns, time_limit: 0.1}
