name: fewest
comment: >-
  The search for the fewest vehicles, on the files by Li and Lim. Their best known plans have the fewest vehicles first,
  so a gap means little unless the column "vehicles" of runs.csv has the number in best_known.csv.

# public.yaml describes the folder that --data names. 25 is the files' own fleet, in place of that of the best plan.
instances:
  - {files: "{data}/lilim/*.txt", best_known: "{data}/best_known.csv", vehicles: 25, group: shipments}
methods:
  - {method: auto, fewest_vehicles: true, time_limit: 2}
seeds: [0, 1, 2]
