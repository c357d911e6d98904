"""The one walk: a route's clock under every rule, for every time of coming on duty and every placing of the breaks.

Only a route whose segment `walks` needs it.

    pieces    the ways in which a route can have got this far, and what becomes of them as time passes
    schedule  the set of those ways that no other beats
    calls     the leg to one stop and the service there
    route     a whole route, and its exact price
"""
