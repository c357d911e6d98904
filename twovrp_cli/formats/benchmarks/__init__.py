"""The formats of public benchmark sets: TSPLIB, VRPLIB, Solomon, Li and Lim, Cordeau and CARP."""
