Route #1: 4 2
Route #2: 3
Route #3:
Cost 50
