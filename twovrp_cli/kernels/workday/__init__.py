"""The rules of a working day, for which a segment is not enough. Problems without them load none of this.

terms     their arrays
legs      the segments of a route with reloads and releases
cargo     what is aboard, under pickups, shipments and reloads
schedule  the clock, under several or soft windows, setups and breaks, with the best time to come on duty
pieces    what a schedule is made of
route     the exact price of a whole route, from its legs, cargo and schedule
labels    the best route through every set of customers, for `exact`
"""
