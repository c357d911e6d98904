status: feasible
cost: 26.55996490786471
bound: null
method: lns
seed: 0
seconds: 0.9105410880000306
iterations: 20000
routes:
- vehicle: Large van
  cost: 9.680314252757945
  load: 47.0
  distance: 9.680314252757945
  start: 415.53572226607
  end: 488.76847647269244
  stops:
  - {customer: Station Kiosk, reversed: false, arrival: 417.37403606243186, start: 417.37403606243186}
  - {customer: Harbour Café, reversed: false, arrival: 425.41944465426275, start: 425.41944465426275}
  - {customer: Corner Shop, reversed: false, arrival: 437.75222008087457, start: 437.75222008087457}
  - {customer: Bridge Hotel, reversed: false, arrival: 447.61338848942177, start: 447.61338848942177}
  - {customer: Hill School, reversed: false, arrival: 461.4156422749546, start: 461.4156422749546}
  - {customer: Ice Parlour, reversed: false, arrival: 479.99999999999665, start: 480.0}
- vehicle: Small van
  cost: 16.879650655106765
  load: 22.0
  distance: 16.879650655106765
  start: 473.36622367761
  end: 568.8773852498686
  stops:
  - {customer: Park Deli, reversed: false, arrival: 479.9999999999977, start: 480.0}
  - {customer: Meadow Care Home, reversed: false, arrival: 491.2277827346433, start: 491.2277827346433}
  - {customer: Farm Shop, reversed: false, arrival: 506.9936780051014, start: 506.9936780051014}
  - {reload: Bakery, arrival: 523.691529821478, start: 523.691529821478}
  - {customer: Tea Room, reversed: false, arrival: 544.0125425905388, start: 544.0125425905388}
  - {customer: Works Canteen, reversed: false, arrival: 553.9331080115326, start: 553.9331080115326}
unserved: []
