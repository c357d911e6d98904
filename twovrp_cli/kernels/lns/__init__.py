"""The steps of the default search: ruin and recreate under annealing. docs/search.md describes it.

state, parameters
             its arrays, and the numbers that are fitted to a problem
anneal       a step: perturb, recreate, and accept or undo
perturb      the first half of a step, which is perhaps a long move and then a `ruin`
recreate     the second half, which puts each absent request back or leaves it out
nearby       the routes that an insertion tries
insertion    the scan of one route, which makes offers to the `shortlist`
reorder, exchange, swap, reassign
             the moves, and the functions that predict their change. The long ones draw their `cuts`
shorten      local search in a changed route, by the chains of `lin_kernighan`
proposals    the price of a route that is put together from stretches
drafts       the price of a route with a new prefix
linked       the timetable of the plan, where links or ride limits tie its stops
splitting    how much of a split order each visit brings, by the `room` that its route has
misfits      the rules that have no price: which stops a route cannot have
summaries    the segments that each route keeps of its prefixes and suffixes
prices       the penalties for broken rules, and how their prices adapt
routes, splice
             changing routes, and undoing that
fleet        the idle vehicles that are worth trying
plans        copies of the whole plan
excursion    the way out of a local optimum
"""
