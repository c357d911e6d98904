"""The earliest times of a plan whose stops are tied by links or ride limits.

No summary of one route can hold these, since a delay runs along a route, over a tie, and on along another. So a change
is *pushed* on for as far as it moves any start (Masson, Lehuédé and Péton 2013).

    timetable  a node for each visit, and for the start and the end of each route
    moments    the times of one node, from those of the node before it
    pushing    laying out a route, pushing its changes on, and taking a trial back
    lanes      what the times of one route cost, and the pins with which the walk can price it
"""
