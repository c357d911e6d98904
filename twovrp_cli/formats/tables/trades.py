"""The example workbooks for home care and for a minibus. Their addresses are invented, and lie in Bristol."""

from twovrp_cli.formats.tables.template import STOP_COLUMNS, VEHICLE_COLUMNS, Template, as_rows

_VISIT_COLUMNS = {
    "Name": "What the visit is called. Each visit has a row and a name of its own. The first row is the office.",
    **{heading: STOP_COLUMNS[heading] for heading in ("Latitude", "Longitude", "Window")},
    "Service (min)": "How many minutes the visit takes.",
    "Skills": "What the carer must be able to do, such as medicine; hoist.",
    "Staff needed": "2 if two carers must be there at the same time.",
    "After stop": "The name of a visit that must start before this one.",
    "Gap after stop (min)": "How long after that visit starts this one does, such as 240-270, or 240- for no most.",
    "Same vehicle as": "The name of a visit that the same carer must make.",
    "Not with": "The name of a visit that another carer must make.",
    "Late penalty": STOP_COLUMNS["Late penalty"],
    "Notes": "Your own column. Add as many as you like; they are copied to the carers' sheets.",
}
_VISITS = [
    ("Office", 51.4521, -2.5712, "7:00-15:00"),
    ("4 Quay Walk, getting up", 51.4492, -2.5998, "7:30-9:00", 45, None, 2),
    ("4 Quay Walk, lunch", 51.4492, -2.5998, "12:00-13:30", 30, None, None, None, None, "4 Quay Walk, getting up"),
    ("88 Elm Road, first dose", 51.4735, -2.5915, "7:30-8:30", 15, "medicine"),
    ("88 Elm Road, second dose", 51.4735, -2.5915, None, 15, "medicine", None, "88 Elm Road, first dose", "240-270"),
    ("1 Gorge View", 51.4553, -2.6221, "8:00-10:00", 45),
    ("15 North Parade", 51.4409, -2.6042, "9:00-11:00", 60),
    ("6 Meadow Close, bath", 51.4782, -2.5548, "9:30-11:30", 40, None, 2),
    ("6 Meadow Close, dressing", 51.4782, -2.5548, None, 20, "medicine", None, "6 Meadow Close, bath", "40-90"),
    ("27 Chapel Street", 51.4331, -2.5809, "7:15-9:30", 45),
    ("9 Market Row", 51.4597, -2.5903, "10:00-13:00", 50),
    ("3 Foundry Way", 51.4378, -2.5523, "11:00-13:30", 45),
    ("Orchard Farm", 51.4611, -2.5336, "8:30-12:00", 30),
]
_CARER_COLUMNS = {
    "Name": "What the carer is called.",
    "Start": "The earliest time at which they may begin.",
    "End": "When they must be back.",
    "Skills": "What they can do, such as medicine; hoist.",
    **{heading: VEHICLE_COLUMNS[heading] for heading in ("Break", "Cost per km", "Cost per hour")},
    **{heading: VEHICLE_COLUMNS[heading] for heading in ("Overtime after (h)", "Overtime cost per hour")},
}
_CARERS = [
    ("Nurse", "7:00", "15:00", "medicine", "20 min 10:30-12:30", 0.3, 24, 6, 12),
    ("Early carer", "7:00", "14:00", None, "20 min 10:30-12:30", 0.3, 15, 5, 8),
    ("Day carer", "7:30", "15:00", None, "20 min 10:30-12:30", 0.3, 15, 5, 8),
]

_TRIP_COLUMNS = {
    "Name": "What the trip is called. The first row is the garage, which has only its first place and its hours.",
    "Pickup latitude": "Where the riders get on, in degrees north, such as 51.4545.",
    "Pickup longitude": STOP_COLUMNS["Longitude"],
    "Dropoff latitude": "Where they get off.",
    "Dropoff longitude": "Where they get off.",
    "Demand": "How many seats they take.",
    "Pickup window": "When they may be collected, such as 12:00-12:20. Leave it empty for a trip to an appointment.",
    "Dropoff window": "When they may arrive. Leave it empty for a trip home.",
    "Max ride (min)": "The most minutes from leaving the first place to arriving at the second.",
    "Service (min)": "How many minutes it takes to get on, and again to get off.",
    "Skills": "What the vehicle must have, such as ramp.",
    "Notes": "Your own column. Add as many as you like; they are copied to the drivers' sheets.",
}
_CLINIC, _DAY_CENTRE = (51.4585, -2.5966), (51.4409, -2.6042)
_TRIPS = [
    ("Garage", 51.4521, -2.5712, None, None, None, "7:30-14:00"),
    ("Elm out", 51.4735, -2.5915, *_CLINIC, 1, None, "8:45-9:00", 25, 3),
    ("Meadow out", 51.4782, -2.5548, *_CLINIC, 2, None, "8:45-9:15", 25, 6, "ramp", "Wheelchair"),
    ("Gorge out", 51.4553, -2.6221, *_DAY_CENTRE, 1, None, "9:15-10:00", 25, 3),
    ("Foundry out", 51.4378, -2.5523, *_DAY_CENTRE, 2, None, "9:15-10:00", 25, 3),
    (
        "Orchard out",
        51.4611,
        -2.5336,
        *_DAY_CENTRE,
        1,
        None,
        "9:15-10:00",
        30,
        3,
        None,
        "Ring on arrival",
    ),
    ("Chapel out", 51.4331, -2.5809, *_CLINIC, 1, None, "10:15-10:30", 25, 3),
    ("Elm home", *_CLINIC, 51.4735, -2.5915, 1, "10:15-10:45", None, 25, 3),
    ("Meadow home", *_CLINIC, 51.4782, -2.5548, 2, "10:30-11:00", None, 25, 6, "ramp", "Wheelchair"),
    ("Chapel home", *_CLINIC, 51.4331, -2.5809, 1, "11:30-12:00", None, 25, 3),
]
_BUS_COLUMNS = {
    "Vehicle": VEHICLE_COLUMNS["Vehicle"],
    "Capacity": "How many seats it has.",
    "Skills": "What it has, such as ramp.",
    **{heading: VEHICLE_COLUMNS[heading] for heading in ("Start", "End", "Break", "Cost per km", "Cost per hour")},
}
_BUSES = [("Minibus", 8, "ramp", "7:30", "14:00", None, 0.5, 18), ("Car", 3, None, "8:00", "13:00", None, 0.3, 18)]

HOME_CARE = Template(_VISIT_COLUMNS, as_rows(_VISIT_COLUMNS, _VISITS), _CARER_COLUMNS, as_rows(_CARER_COLUMNS, _CARERS))
MINIBUS = Template(_TRIP_COLUMNS, as_rows(_TRIP_COLUMNS, _TRIPS), _BUS_COLUMNS, as_rows(_BUS_COLUMNS, _BUSES))
