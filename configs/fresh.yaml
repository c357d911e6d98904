name: fresh
comment: >-
  twovrp's default search beside four other solvers, on instances that nobody has tuned on. The method "launch" is the
  whole command twovrp solve, so its time is that from launch to answer.

# `python -m benchmarks.inputs` writes the files. Other seeds, there and here, give other instances.
instances:
  - {generate: euclidean, n: 48, fixed: 16, seed: 20000, count: 8, group: "two-period TSP, 48 nodes"}
  - {generate: fleet, n: 80, slack: 10, seed: 20000, count: 8, group: "a van and a truck, 80 customers"}
  - {files: ../build/inputs/fresh/capacities-*.json, group: "capacities, {customers} customers"}
  - {files: ../build/inputs/fresh/windows-*.json, group: "time windows, {customers} customers"}

methods:
  - {method: &all [auto, pyvrp, vroom, ortools], time_limit: 0.25, groups: two-period*}
  - {method: *all, time_limit: 1, groups: &small [a van*, "*100 customers"]}
  - {method: *all, time_limit: 5, groups: &large ["*200 customers", "*400 customers"]}
  - {method: hgs, time_limit: 1, groups: "capacities, 100*"}
  - {method: hgs, time_limit: 5, groups: "capacities, 400*"}
  - &launch
    command: twovrp solve {instance} -o {plan} --time-limit {time_limit} --seed {seed} --threads 1
    label: launch
    time_limit: 0.25
    groups: two-period*
  - {<<: *launch, time_limit: 1, groups: *small}
  - {<<: *launch, time_limit: 5, groups: *large}
