name: working-day
instances:
  - {files: [instances/every-key.json, instances/week.yaml], group: files, draw: true}
  - {generate: variant, variant: [reloads, workday], n: 6, group: "{variant}"}
methods:
  - {method: lns, iterations: [40, 200]}
  - {method: exact, groups: reloads}
seeds: [0]
checkpoints: [1, 40]
