"""Distances, driving times and the shapes of legs on real roads, from OSRM."""
