"""What a route costs and which rules it breaks, for every method.

A *segment* is the summary of a stretch of route, the paper's aggregated customer. The segment of a longer stretch is
the `join` of two shorter ones, whatever their lengths (Vidal, Crainic, Gendreau and Prins 2014).

    travel   the part for roads: distance, missing roads and surcharges
    load     the part for what is carried
    timing   the part for the clock
    segment  the three parts together, and `join`
    cost     what a vehicle pays for a segment, and by how much it breaks each rule
    walk     a route from its start, one stop at a time, which is exact even where no summary is
"""
