"""The routing problem, its plans and their prices. Knows no files and no numba."""
