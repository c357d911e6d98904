name: peers
comment: twovrp's default search beside three other solvers, on instances for two vehicles whose optima are proven.
instances:
  - {files: ../instances/period/*, group: "two-period TSP, 48 nodes"}
  - {files: ../instances/fleet/*, group: "a van and a truck, 40 customers"}
methods:
  - {method: [auto, vroom, pyvrp, ortools], time_limit: [0.25, 1]}
seeds: [0, 1]
