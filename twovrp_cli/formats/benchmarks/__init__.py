"""The formats of public benchmark sets: TSPLIB, VRPLIB, Solomon, Cordeau and CARP."""
