Route #1: 1
Route #2: 2
Route #3: 4 3 1
Reversed: 0 0 0 0 0
Cost 89.57499999999999
