# Two drivers are paid from when they come in. They work at most seven hours, and get 45 minutes for lunch.
# Coordinates are in kilometres, and costs in euros.
locations:
  - {id: yard, x: 0, y: 0}
  - {id: Ashby, x: 35, y: 20}
  - {id: Brigg, x: 62, y: 5}
  - {id: Corby, x: 40, y: -30}
  - {id: Diss, x: -30, y: 25}
  - {id: Ely, x: -45, y: -15}
vehicles:
  - id: lorry
    count: 2
    shift: ["6:00", "19:00"]
    flexible_start: true
    max_duration: "7:00"
    cost_per_time: 0.5
    breaks: [{window: ["11:30", "13:00"], duration: 45}]
customers:
  - {id: Ashby, service: 50, window: ["9:00", "10:00"]}
  - {id: Brigg, service: 60, window: ["10:00", "12:00"]}
  - {id: Corby, service: 45, window: ["13:00", "15:00"]}
  - {id: Diss, service: 40, window: ["13:00", "16:00"]}
  - {id: Ely, service: 55, window: ["15:00", "17:00"]}
