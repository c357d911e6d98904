"""Tables as people keep them, in CSV files and workbooks: stops, vehicles and distances."""

# Here, so that `--help` can list them without importing any reader.
TIME_UNITS = ("minutes", "hours", "seconds", "hhmm", "plain")
# The sheet in which the example workbook explains itself.
HELP_SHEET = "How to fill this in"
