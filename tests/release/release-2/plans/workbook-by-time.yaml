status: feasible
cost: 171.01438824232656
bound: null
method: lns
seed: 0
seconds: 0.9039806579999947
iterations: 20000
routes:
- vehicle: Large van
  cost: 74.06027363387307
  load: 47.0
  distance: 9.680314252757945
  start: 414.84243089739
  end: 488.90270453126305
  stops:
  - {customer: Station Kiosk, reversed: false, arrival: 416.7462229563095, start: 416.7462229563095}
  - {customer: Harbour Café, reversed: false, arrival: 424.9001049022358, start: 424.9001049022358}
  - {customer: Corner Shop, reversed: false, arrival: 437.3159706489954, start: 437.3159706489954}
  - {customer: Bridge Hotel, reversed: false, arrival: 447.35028733180445, start: 447.35028733180445}
  - {customer: Hill School, reversed: false, arrival: 461.2879722783136, start: 461.2879722783136}
  - {customer: Ice Parlour, reversed: false, arrival: 480.0000000000043, start: 480.0000000000043}
- vehicle: Small van
  cost: 96.9541146084535
  load: 22.0
  distance: 16.87965065510677
  start: 473.06357971905
  end: 570.0176943275035
  stops:
  - {customer: Farm Shop, reversed: false, arrival: 480.0000000000015, start: 480.0000000000015}
  - {customer: Meadow Care Home, reversed: false, arrival: 495.97126869753504, start: 495.97126869753504}
  - {customer: Park Deli, reversed: false, arrival: 512.4208766689023, start: 512.4208766689023}
  - {reload: Bakery, arrival: 524.2909391730321, start: 524.2909391730321}
  - {customer: Works Canteen, reversed: false, arrival: 544.41132491026, start: 544.41132491026}
  - {customer: Tea Room, reversed: false, arrival: 559.5071542471345, start: 559.5071542471345}
unserved: []
