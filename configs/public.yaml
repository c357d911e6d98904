name: public
comment: twovrp's default search on the public sets, each beside the best of the other solvers that can model it.

# The files are not shipped. --data names a folder with the folders below, and with best_known.csv, which has the columns
# file, best, metric and vehicles. --group chooses some of the sets. docs/benchmarks.md names each set's authors.
instances:
  - &known {files: "{data}/cvrp/A-*.vrp", group: A, best_known: "{data}/best_known.csv"}
  - {<<: *known, files: "{data}/cvrp/P-*.vrp", group: P}
  - {<<: *known, files: "{data}/cvrp/E-*.vrp", group: E}
  - {<<: *known, files: "{data}/cvrp/X-n1??-*.vrp", group: X 101 to 195}
  - {<<: *known, files: "{data}/cvrp/X-n4??-*.vrp", group: X 401 to 491}
  # CVRPLIB's best known costs for a fleet of any size, with only the vehicles in each file's name.
  - {files: ["{data}/cvrp/X-n1[012][01]-*.vrp", "{data}/cvrp/X-n1[23]9-*.vrp", "{data}/cvrp/X-n148-*.vrp",
             "{data}/cvrp/X-n1[56]7-*.vrp", "{data}/cvrp/X-n1[78]6-*.vrp", "{data}/cvrp/X-n195-*.vrp"],
     best_known: public/tight.csv, group: X with few vehicles}
  # These two generated files hold their best known costs themselves.
  - {files: "{data}/full/*.json", group: full vehicles}
  - {<<: *known, files: "{data}/cvrp/CMT*.vrp", group: CMT}
  # These two tables have the costs that Helsgaun published with LKH-3 (2018).
  - {files: &six ["{data}/cvrp/CMT[1-4].vrp", "{data}/cvrp/CMT1[12].vrp"], open: true, best_known: public/open.csv,
     group: CMT with open routes}
  - {files: *six, objective: latency, best_known: public/latency.csv, group: CMT under latency}
  - {<<: *known, files: "{data}/mdvrp/p*[0-9]", group: depots}
  - {<<: *known, files: "{data}/hfvrp/*.vrp", group: kinds of vehicle}
  - {<<: *known, files: "{data}/solomon/*.txt", group: windows 100}
  - {<<: *known, files: "{data}/vrptw/*.vrp", group: windows 1000}
  - {<<: *known, files: "{data}/mtvrptwr/*.vrp", group: reloads}
  - {<<: *known, files: "{data}/lilim/*.txt", group: shipments}
  - {<<: *known, files: "{data}/sdvrptw/*.vrp", group: duration and restricted vehicles}
  - {<<: *known, files: "{data}/mdvrptw/*.vrp", group: duration and depots}
  - {<<: *known, files: "{data}/pcvrptw/*.vrp", group: prizes}
  - {<<: *known, files: "{data}/pvrp/p*[0-9]", group: visit patterns}
  - {<<: *known, files: "{data}/carp/*.dat", group: arc routing}
  - {<<: *known, files: "{data}/tsplib/[abgks]*.tsp", group: symmetric tour}
  - {<<: *known, files: "{data}/tsplib/*.atsp", group: asymmetric tour}
  - {<<: *known, files: "{data}/tours/*.vrp", group: long tour}
  - {<<: *known, files: "{data}/darp/*.txt", group: dial-a-ride}
  - {<<: *known, files: "{data}/homecare/*.json", group: home care}
  - {<<: *known, files: "{data}/split/*.json", group: split deliveries}

methods:
  - {method: [auto, hgs], time_limit: 1, groups: [A, P, E], seeds: [0]}
  - {method: [auto, hgs], time_limit: 5, groups: X 101 to 195, seeds: [0]}
  - {method: [auto, hgs], time_limit: 10, groups: X 401 to 491}
  - {method: [auto, pyvrp], time_limit: 1, groups: [CMT, asymmetric tour]}
  - {method: [auto, pyvrp], time_limit: 2, groups: [CMT with open routes, depots]}
  - {method: [auto, pyvrp], time_limit: 2, groups: windows 100, seeds: [0]}
  - {method: [auto, pyvrp], time_limit: 2, groups: full vehicles, seeds: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]}
  - {method: [auto, pyvrp], time_limit: 3, groups: X with few vehicles}
  - {method: [auto, pyvrp], time_limit: 5, groups: [kinds of vehicle, reloads, duration and restricted vehicles]}
  - {method: [auto, pyvrp], time_limit: 20, groups: [windows 1000, duration and depots, prizes]}
  - {method: [auto, vroom], time_limit: 3, groups: shipments}
  - {method: [auto, ortools], time_limit: 3, groups: [dial-a-ride, home care, split deliveries], seeds: [0]}
  - {method: auto, time_limit: 1, groups: symmetric tour}
  - {method: auto, time_limit: 5, groups: long tour}
  - {python: "../benchmarks/lkh.py:solve", time_limit: 1, groups: symmetric tour}
  - {python: "../benchmarks/lkh.py:solve", time_limit: 5, groups: long tour}
  - {method: auto, time_limit: 2, groups: CMT under latency}
  - {method: auto, time_limit: 3, groups: visit patterns}
  - {method: auto, time_limit: 1, groups: arc routing, seeds: [0]}
seeds: [0, 1]
