"""The steps of the default search: ruin and recreate under annealing. docs/search.md describes it.

parameters   every number that steers the search
state        its arrays
anneal       a step: perturb, recreate, and accept or undo
perturb      the first half of a step, which is perhaps a long move and then a `ruin`
recreate     the second half, which asks `insertion` for the best position in a route
reorder, exchange, swap, reassign
             the moves, each with a function that predicts its change
shorten      local search in a changed route, by the chains of `lin_kernighan`
fleet        the idle vehicles that are worth trying
cuts         where the long moves cut the routes
proposals    the price of a route that is put together from stretches
completion   the price of a route with a new prefix
summaries    the segments that each route keeps of its prefixes and suffixes
prices       the penalties for broken rules, and how their prices adapt
routes, splice
             changing routes, and undoing that
plans        copies of the whole plan
excursion    the way out of a local optimum
day/         what the rules of a working day add to a step
"""
