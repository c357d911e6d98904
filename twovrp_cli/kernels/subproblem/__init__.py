"""The 2VRP on a few items, solved exactly. `exact` poses a whole instance this way, and H(s,l) many small parts.

A pair of routes is one *sequence* of stops with a *cut* between them, and each vehicle is a *side*. An *item* is a
stretch of the sequence that stays together. It is *free* if either side may take it, and otherwise *tied*. A side's
*subsets* have its tied items in the low bits and the free ones above; the free bits alone are a *part*.

    aggregation      a stretch of route as one customer
    posing           from items to each side's lanes, step costs and feasible parts
    held_karp        the table, on explicit vectors: the best route through every subset
    splits           the best way to share the items between the sides, and its routes
    labels           the same where the clock matters, with Held-Karp's costs as lower bounds
    transfers        a bound that spares most subproblems of H(s,l) the tables
    sliding_subsets  H(s,l)
"""
