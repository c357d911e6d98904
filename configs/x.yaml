name: x
comment: The default search beside AILS-II and HGS-CVRP, on files of the set X by Uchoa et al. that it was never tuned on.

# --data names a folder with CVRPLIB's files, and public/x.csv has CVRPLIB's best known costs. The environment variable
# CLASSPATH must name the compiled classes of AILS-II, from github.com/vinymax10/AILS-CVRP.
instances:
  - {files: ["{data}/X-n209-*.vrp", "{data}/X-n228-*.vrp", "{data}/X-n261-*.vrp", "{data}/X-n280-*.vrp",
             "{data}/X-n303-*.vrp", "{data}/X-n327-*.vrp", "{data}/X-n344-*.vrp", "{data}/X-n367-*.vrp",
             "{data}/X-n393-*.vrp"], best_known: public/x.csv, group: &medium X 209 to 393}
  - {files: "{data}/X-n1001-*.vrp", best_known: public/x.csv, group: X 1001}
methods:
  - {method: [auto, hgs], time_limit: 4, groups: *medium}
  - {method: auto, time_limit: 10, groups: *medium}
  - &ails {command: "java -XX:+UseSerialGC ../benchmarks/Ails.java {instance} {plan} {time_limit}", format: vrp,
           label: AILS-II, time_limit: 10, groups: *medium}
  - {method: auto, time_limit: 30, groups: X 1001}
  - {<<: *ails, time_limit: 30, groups: X 1001}
seeds: [0, 1]
