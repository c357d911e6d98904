name: days
comment: >-
  How dependable the default search is on tight days. Each is made around a hidden plan, whose cost is its known cost.

# `python -m benchmarks.inputs` writes the files.
instances:
  - {files: ../build/inputs/days/*/*.json, group: "{folder}"}
methods:
  - {method: auto}
  - {method: auto, time_limit: 2}
seeds: [0, 1]
