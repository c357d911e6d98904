name: prove
comment: >-
  Proofs of optimality, with the search before them included. The generated instances were never tuned on. CP-SAT runs a
  stock model on one worker, and has a plan only where it proves it optimal.

# public.yaml describes the folder that --data names. Only the groups of the set A need it.
instances:
  - {generate: euclidean, n: 48, fixed: [8, 16, 24], seed: 32000, count: 30, group: "two periods, {fixed} in both"}
  - {generate: fleet, n: 80, slack: [1, 10], seed: 32000, count: 6, group: "a van and a truck, {slack}% spare"}
  - {files: ../instances/period/*-101.json, group: beside CP-SAT}
  - &known {files: "{data}/cvrp/A-n3?-*.vrp", best_known: "{data}/best_known.csv", group: A up to 39}
  - {<<: *known, files: "{data}/cvrp/A-*.vrp", group: A}
methods:
  - {method: auto, prove: true, time_limit: 60, groups: [two periods*, a van*, beside CP-SAT]}
  - {method: auto, prove: true, time_limit: 10, groups: [A up to 39, A]}
  - {python: "../benchmarks/cp_sat.py:solve", label: CP-SAT, time_limit: 60, groups: beside CP-SAT}
