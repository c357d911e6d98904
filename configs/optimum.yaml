name: optimum
comment: How long lns takes to reach a proven optimum. The first two groups were used to tune it.
instances:
  - {files: [../instances/period/*.json, ../instances/lookalikes/*.json, ../instances/I55*], group: "two-period TSP, 48 nodes"}
  - {files: ../instances/fleet/*.json, group: "a van and a truck, 40 customers"}
  - &kalmanson {generate: kalmanson, n: 100, fixed: 30, seed: 1000, count: 60, group: "Kalmanson matrix, {n} nodes"}
  - {<<: *kalmanson, n: 300, fixed: 90, count: 10}
  - {<<: *kalmanson, n: 1000, fixed: 300, count: 3}
methods:
  - {method: lns, target: reference, time_limit: 20, groups: [two-period*, a van*], seeds: [0, 1, 2, 3, 4]}
  - {method: lns, target: reference, time_limit: 20, groups: Kalmanson*}
