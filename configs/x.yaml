name: x
comment: >-
  The default search beside AILS-II and HGS-CVRP, on files of the set X by Uchoa et al. that it was never tuned on, and on
  Leuven1 by Arnold, Gendreau and Sörensen.

# --data names a folder with CVRPLIB's files in cvrp/, and public/x.csv has CVRPLIB's best known costs. The environment
# variable CLASSPATH must name the compiled classes of AILS-II, from github.com/vinymax10/AILS-CVRP.
instances:
  - &nine {files: ["{data}/cvrp/X-n209-*.vrp", "{data}/cvrp/X-n228-*.vrp", "{data}/cvrp/X-n261-*.vrp",
                   "{data}/cvrp/X-n280-*.vrp", "{data}/cvrp/X-n303-*.vrp", "{data}/cvrp/X-n327-*.vrp",
                   "{data}/cvrp/X-n344-*.vrp", "{data}/cvrp/X-n367-*.vrp", "{data}/cvrp/X-n393-*.vrp"],
           best_known: public/x.csv, group: &medium X 209 to 393}
  - {<<: *nine, files: ["{data}/cvrp/X-n209-*.vrp", "{data}/cvrp/X-n261-*.vrp", "{data}/cvrp/X-n303-*.vrp",
                        "{data}/cvrp/X-n344-*.vrp", "{data}/cvrp/X-n393-*.vrp"], group: &minute five of X 209 to 393}
  - {files: "{data}/cvrp/X-n1001-*.vrp", best_known: public/x.csv, group: X 1001}
  - {files: "{data}/cvrp/Leuven1.vrp", best_known: public/x.csv, group: Leuven1}
methods:
  - {method: [auto, hgs], time_limit: 4, groups: *medium}
  - {method: auto, time_limit: 10, groups: *medium}
  - &ails {command: "java -XX:+UseSerialGC ../benchmarks/Ails.java {instance} {plan} {time_limit}", format: vrp,
           label: AILS-II, time_limit: 10, groups: *medium}
  - {method: auto, time_limit: 60, groups: *minute}
  - {<<: *ails, time_limit: 60, groups: *minute}
  - {method: auto, time_limit: 30, groups: &large [X 1001, Leuven1]}
  - {<<: *ails, time_limit: 30, groups: *large}
seeds: [0, 1]
