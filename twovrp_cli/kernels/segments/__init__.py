"""What a route costs and which rules it breaks, for every method.

A *segment* is the summary of a stretch of route, the paper's aggregated customer. The segment of a longer stretch is
the `join` of two shorter ones, whatever their lengths (Vidal, Crainic, Gendreau and Prins 2014). A *prefix* begins at
the route's start, and a *suffix* ends at its end. A *trip* is the stops between two reloads.

    travel   the part for roads: distance, missing roads and surcharges
    haul     the part for the cost of carrying the load, and for the limits on driving
    timing   the part for the clock
    segment  the three parts together, and `join`
    cargo    the summary of what is aboard, which stands beside the segment since there is one for each dimension
    cost     what a vehicle pays for a segment, and by how much it breaks each rule
"""
