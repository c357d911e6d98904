matrix:
  - [0, 4, 1e18, 7]
  - [5, 0, 2.5, 3]
  - [6, 1, 0, null]
  - [7, 3, 2, 9999]
objective: longest
