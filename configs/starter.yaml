# A config for `twovrp bench` that needs no other file: edit it into a study of your own.
name: starter
instances:
  - {generate: euclidean, n: 30, fixed: 8, count: 6}
  # Paths and patterns are relative to this file:
  # - milk.json
  # - {files: cvrp/*.vrp, group: open routes, open: true}
methods:
  - {method: ksh, window: [[2, 1], [3, 1]]}  # a list of values is a grid
  - {method: rndh, window: [[2, 1], [3, 1]], time_limit: {match: ksh}}
  - {method: lns, time_limit: 0.1}
seeds: [0]
checkpoints: [1, 2, 5, 10]
