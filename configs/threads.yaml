name: threads
comment: >-
  The default search on two threads beside itself on one, on the X files of 401 to 491 nodes by Uchoa et al., and on
  tours of 1,060 to 1,379 nodes from Reinelt's TSPLIB.

# public.yaml describes the folder that --data names.
instances:
  - &known {files: "{data}/cvrp/X-n4??-*.vrp", best_known: "{data}/best_known.csv", group: X 401 to 491}
  - {<<: *known, files: "{data}/tours/*.vrp", group: long tour}
methods:
  - {method: auto, time_limit: 2, threads: 2, groups: X*}
  - {method: auto, time_limit: [2, 3.6], groups: X*}
  - &tour {method: auto, time_limit: 0.5, threads: 2, groups: long tour, seeds: [0, 1, 2, 3, 4, 5, 6, 7]}
  - {<<: *tour, time_limit: [0.5, 0.9], threads: 1}
seeds: [0, 1]
