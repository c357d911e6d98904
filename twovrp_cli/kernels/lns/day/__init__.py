"""What the search does besides under the rules of a working day. Segments then only estimate a route's price.

summaries  a route's segments and cargo
estimates  the scans of a route that offer insertions to the shortlist
shortlist  the most promising insertions, and their true prices
requests   putting a whole request back, or leaving it out
unsettle   what the ruin must add: the rest of a request, and requests that were left out
"""
