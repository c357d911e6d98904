status: optimal
cost: 16.965541645124215
bound: 16.965541645124215
method: exact
seed: 0
seconds: 0.004501835999974446
iterations: 0
gap_percent: 0.0
routes:
- vehicle: 1
  cost: 16.965541645124215
  load: 0.0
  distance: 16.965541645124215
  start: 0.0
  end: 28.965541645124215
  stops:
  - {customer: Oak, reversed: false, arrival: 1.0, start: 1.0}
  - {customer: Elm, reversed: false, arrival: 5.16227766016838, start: 5.16227766016838}
  - {customer: School (2), reversed: false, arrival: 10.404918347287666, start: 10.404918347287666}
  - {customer: School, reversed: false, arrival: 20.404918347287666, start: 20.404918347287666}
  - {customer: Bin, reversed: false, arrival: 22.640986324787455, start: 22.640986324787455}
unserved: []
