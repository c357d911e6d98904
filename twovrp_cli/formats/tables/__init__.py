"""Tables as people keep them, in CSV files and workbooks: stops, and the distances between them."""

# Here, so that `--help` can list them without importing any reader.
TIME_UNITS = ("minutes", "hours", "seconds", "hhmm", "plain")
