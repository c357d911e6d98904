name: bassetto
comment: >-
  Tables 1 to 4 and Appendices B and C of Deineko and Klinz. The 60 instances of Bassetto and Mason are not public, so
  this runs on instance 55 as read from the paper's figure, and on 60 random look-alikes. Neither is compared with a
  published cost. The column auto is twovrp's default search.

instances:
  - {files: ../instances/lookalikes/euclidean-48-8-*.json, group: 8 visited twice}
  - {files: ../instances/lookalikes/euclidean-48-16-*.json, group: 16 visited twice}
  - {files: ../instances/lookalikes/euclidean-48-24-*.json, group: 24 visited twice}
  - {files: ../instances/I55-from-figure.json, group: I55 from the figure, draw: true}
  # If you have the originals, put them here as I1.json, I2.json, ... to get the PC and PC+manual columns.
  - {files: ../instances/bassetto/I*, optional: true, group: "originals, {twice} visited twice"}

methods:
  - {method: ks}
  - {method: ksh, window: [[3, 1], [5, 2], [6, 3]]}
  - {method: rndh, window: [[3, 1], [5, 2], [6, 3]], time_limit: {match: ksh}}
  - {method: auto}

# published.csv holds the figures of Appendices B and C of V. Deineko and B. Klinz, "2VRP: a benchmark problem for
# small but rich VRPs". Where the two disagree (PC+manual of I56 and I60), it follows C. The columns pc and pc_manual
# are the results of Bassetto and Mason, by computer and after improvement by hand.
baselines:
  file: published.csv
  columns: {pc: PC, pc_manual: PC+manual}
  source: Bassetto and Mason

published:
  source: "Deineko and Klinz, 2VRP: a benchmark problem for small but rich VRPs"
  results: published.csv
  group: "{twice} visited twice"
  note: >-
    They are for the original instances, and were timed in C++ on an Intel i7-3770. Ours can differ because the
    look-alikes are other random instances, because ties and the order of windows are not fixed by the text, and
    because RndH fits another number of starts into the matched time. The published tables are rebuilt from the
    paper's appendices, and agree with the printed ones within 0.01, but for the mean of RndH H(6,3) against PC in
    Table 4: it is printed as -1.16, and the appendices give -1.12.
  mirrors:
    summary: &tables
      "*8 visited twice": Tables 1 and 2
      "*16 visited twice": Tables 1 and 3
      "*24 visited twice": Tables 1 and 4
      Total: Table 1
    published: *tables
    beside: *tables
    instances: {"*": Appendices B and C}
    plan: {"I55*": Figure 6}
  remarks:
    I55?from?*figure: >-
      The best published length of I55 is 33507. It is for the original coordinates, which the figure rounds, so it is
      not quite comparable with the lengths here.
