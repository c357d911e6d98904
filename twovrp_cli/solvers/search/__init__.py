"""The default search: ruin and recreate under annealing, for any instance."""
