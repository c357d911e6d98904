name: variants
comment: >-
  Each rich variant on generated instances. At 12 to 16 customers, exact proves the optimum and lns gets 0.25 s to
  find it. The rules of a working day are proven at 8 to 12 customers. At 50 customers no optimum is known, and the
  spread of ten seeds of 1 s shows how far lns agrees with itself.

instances:
  - generate: variant
    variant: &variants [streets, depots, capacities, floor, penalties, latency, load, traffic, windows, longest, mix]
    n: [12, 14, 16]
    count: 4
    group: "{variant}, 12 to 16 customers"
  - generate: variant
    variant: &day [reloads, pickups, shipments, prizes, limits, breaks, hours, week, workday]
    n: [8, 10, 12]
    count: 4
    group: "{variant}, 8 to 12 customers"
  - {generate: variant, variant: *variants, n: 50, count: 3, group: "{variant}, 50 customers"}
  - {generate: variant, variant: *day, n: 50, count: 3, group: "{variant}, 50 customers"}

methods:
  - {method: exact, groups: "*, * to * customers"}
  - {method: lns, time_limit: 0.25, groups: "*, * to * customers"}
  - {method: lns, time_limit: 1, groups: "*, 50 customers", seeds: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]}
