name: threads
comment: The default search on two threads beside itself on one, on the X files of 401 to 491 nodes by Uchoa et al.
# public.yaml describes the folder that --data names.
instances:
  - {files: "{data}/cvrp/X-n4??-*.vrp", best_known: "{data}/best_known.csv", group: "X, 401 to 491 nodes"}
methods:
  - {method: auto, time_limit: 2, threads: 2}
  - {method: auto, time_limit: [2, 3.4]}
seeds: [0, 1]
