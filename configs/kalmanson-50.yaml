name: kalmanson-50
comment: >-
  The 50/30 experiment of Deineko and Klinz: RndH on 60 permuted Kalmanson matrices of 50 nodes, 30 of them in both
  tours. The generator knows each optimum. Neither RndH nor lns uses the structure of the matrix.

instances:
  - {generate: kalmanson, n: 50, fixed: 30, count: 60, group: Kalmanson 50/30}

methods:
  - {method: rndh, window: [[2, 1], [3, 1], [5, 2]], iterations: 100}
  - {method: lns, time_limit: 0.25}

checkpoints: &checkpoints [1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100]

published:
  source: "Deineko and Klinz, 2VRP: a benchmark problem for small but rich VRPs"
  note: >-
    Its text gives the counts at some checkpoints only. Ours can differ because the instances and the starts are other
    random draws, and because the text leaves details of H(s,l) open. Gaps in percent cannot be compared at all: they
    shrink when a constant is added to every distance, and the paper does not fix that constant. It reports a median
    gap of about 1% after one start of H(3,1) on 50 nodes. Nothing here was tuned toward the published figures.
  solved:
    - method: rndh
      window: [3, 1]
      instances: 60
      after: *checkpoints
      solved: [0, 2, 10, 19, 20, 22, 31, 32, 39, 41, 44, 46]
    - {method: rndh, window: [5, 2], instances: 60, after: [60, 70, 80, 90, 100], solved: [60, 60, 60, 60, 60]}
  mirrors:
    checkpoints: {"* H(3,1)": Figure 7 and Appendix D, "*": Appendix D}
    solved: {"*": the counts given with Figure 7}
