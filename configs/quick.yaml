# The paper's experiments in miniature, in a few seconds.
name: quick
instances:
  - {files: ../instances/I55-from-figure.json, group: two periods, draw: true}
  - {files: ../instances/lookalikes/euclidean-48-*-01.json, group: two periods}
methods:
  - {method: ks}
  - {method: ksh, window: [3, 1]}
  - {method: rndh, window: [3, 1], time_limit: {match: ksh}}
  - {method: lns, time_limit: 0.25}
checkpoints: [1, 2, 5, 10]
