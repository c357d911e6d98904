status: optimal
cost: 153.37824659425868
bound: 153.37824659425868
method: exact
seed: 0
seconds: 0.018912631000006286
iterations: 0
gap_percent: 0.0
routes:
- vehicle: truck
  cost: 103.6912442320247
  load: [9.0, 1.0]
  distance: 33.80150677889711
  start: 462.91199250936
  end: 812.360679774998
  stops:
  - {customer: mill, reversed: false, arrival: 479.99999999999505, start: 479.99999999999505}
  - {reload: silo, arrival: 516.4924225024657, start: 570.0}
  - {break: 0, start: 585.0}
  - {break: 1, start: 720.0}
  - {customer: farm, reversed: false, arrival: 611.6619037896907, start: 780.0}
- vehicle: car
  cost: 47.68700236223399
  load: [2.0, 1.0]
  distance: 47.18410594947851
  start: 420.0
  end: 532.9565325054404
  stops:
  - {customer: Café Müller, reversed: false, arrival: 435.02896412755484, start: 435.02896412755484}
  - {customer: '007', reversed: false, arrival: 450.02896412755484, start: 450.02896412755484}
  - {customer: dairy, reversed: false, arrival: 484.85347963002556, start: 484.85347963002556}
  - {customer: school, reversed: false, arrival: 509.3153967383204, start: 509.3153967383204}
unserved:
- {customer: lighthouse, reason: 'it is optional, and the plan gives up its prize of 2'}
