name: vroom
comment: >-
  twovrp's default search beside VROOM, on random files in VROOM's format. Each solver reads the file itself. "VROOM in
  time" is the best of its exploration levels 1, 3 and 5, each of which gets the limit. "VROOM" is level 5 with no limit.

# `python -m benchmarks.inputs` writes the files.
instances:
  - {files: ../build/inputs/vroom/*/*.json, group: "{folder} jobs"}
methods:
  - {method: auto, time_limit: 1}
  - {python: "../benchmarks/vroom_reads.py:best_level", format: original, label: VROOM in time, time_limit: 1}
  - {python: "../benchmarks/vroom_reads.py:deepest", format: original, label: VROOM}
