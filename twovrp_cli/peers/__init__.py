"""Other open solvers, each on one core, as methods of an experiment.

Each has a module with two functions. `check(encoding)` raises an error that names what the peer cannot model, and works
without the peer. `search(encoding, seconds, seed)` returns its plans. Its clock starts once the model is built, as ours
starts once the file is read.
"""

# Each with the package that installs it.
PEERS = {"pyvrp": "pyvrp", "ortools": "ortools", "vroom": "pyvroom", "hgs": "hygese"}
