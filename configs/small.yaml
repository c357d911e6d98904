name: small
comment: >-
  A run with no limit beside VROOM at its deepest level, on small random files in VROOM's format. Each solver has one
  core and a warm process, and its time includes reading the file.

# `python -m benchmarks.inputs` writes the files.
instances:
  - {files: ../build/inputs/small/*/*.json, group: "{folder} jobs"}
methods:
  - {python: "../benchmarks/twovrp_reads.py:run", format: original, label: twovrp, sources: ../twovrp_cli/**/*.py}
  - {python: "../benchmarks/vroom_reads.py:deepest", format: original, label: VROOM}
