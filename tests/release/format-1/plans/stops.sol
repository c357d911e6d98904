Route #1: 1 2
Route #2: 3 1
Cost 23.465398445374472
