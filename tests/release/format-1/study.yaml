name: every-key
comment: Each key of a config in the first format.
instances:
  - instances/smallest.json
  - {files: [instances/capacitated.vrp], group: "open, {customers} customers", open: true, vehicles: 2, metric: euclidean, objective: cost, draw: true}
  - {files: nowhere/*.json, optional: true}
  - {generate: kalmanson, n: [9], fixed: 3, permute: true, count: 2, seed: 4, group: paper}
  - {generate: fleet, n: 5, slack: 20, group: rich}
  - {generate: variant, variant: windows, n: 5, group: rich}
methods:
  - {method: ks, groups: paper}
  - {method: ksh, window: [[2, 1]], groups: paper}
  - {method: rndh, window: [2, 1], time_limit: {match: ksh}, groups: pap*}
  - {method: lns, iterations: [50], time_limit: 30, target: 0.5, seeds: [1]}
  - {method: exact, prove: true}
seeds: [0]
checkpoints: [1, 50]
baselines: {file: costs.csv, columns: {by_eye: By eye}, source: a made-up table}
published:
  source: a made-up table
  note: It stands in for a publication.
  results: costs.csv
  group: paper
  solved: [{method: rndh, window: [2, 1], instances: 2, after: [1], solved: [1]}]
