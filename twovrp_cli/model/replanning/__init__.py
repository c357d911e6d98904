"""Planning again from an earlier plan, with the rules and the search of any other day.

earlier   the earlier plan with its times, and what the dispatcher says has happened since
past      what each vehicle has done by now, where that leaves it, and what it has aboard
rest      the rest of the day as an instance, in which a stop at the head of each route stands for the vehicle's past
stops     the customers of that instance
whole     between plans of that instance and plans of the whole day
checking  the evaluator, for a plan of the whole day
changes   what has changed
ring      whom the dispatcher has to tell
"""
