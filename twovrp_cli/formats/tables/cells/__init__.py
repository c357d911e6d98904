"""The fourth stage: what each cell says.

`kinds` has a parser for each kind of cell, which takes the whole cell or raises ValueError with the cause. They are
made of `numbers`, `units`, `moments`, `points` and `lists`. `clock` then decides the unit of the times, for all tables.
"""
