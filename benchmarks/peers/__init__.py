"""twovrp beside PyVRP, VROOM and OR-Tools. See `python -m benchmarks.peers --help`."""
