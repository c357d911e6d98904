name: kalmanson-100
comment: >-
  The 100/30 experiment of Deineko and Klinz: RndH on 60 permuted Kalmanson matrices of 100 nodes, 30 of them in both
  tours. The generator knows each optimum. Neither RndH nor lns uses the structure of the matrix.

instances:
  - {generate: kalmanson, n: 100, fixed: 30, count: 60, group: Kalmanson 100/30}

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
    - {method: rndh, window: [2, 1], instances: 60, after: *checkpoints, solved: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]}
    - {method: rndh, window: [3, 1], instances: 60, after: [50, 100], solved: [2, 5]}
    - method: rndh
      window: [5, 2]
      instances: 60
      after: *checkpoints
      solved: [0, 1, 1, 4, 9, 13, 16, 17, 22, 22, 23, 26]
  mirrors:
    checkpoints: {"* H(5,2)": Figure 8 and Appendix E, "*": Appendix E}
    solved: {"*": the counts given with Figure 8}
    iterations: {"*": Figure 9}
    gap-against-time: {"*": Figure 10}
