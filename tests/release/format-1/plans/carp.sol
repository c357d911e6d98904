Route #1: 1 2
Reversed: 0 1
Cost 11
