"""The fifth stage: from the values of the rows to the keys of the JSON format.

`sites` turns rows into named places, and `depots` tells the depots from the orders. `orders` and `vehicles` write their
entries, and `day` puts them together.
"""
