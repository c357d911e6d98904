"""Tables as people keep them: stops, vehicles, depots and distances, in CSV files, workbooks, DataFrames and maps.

Every sheet, row and column is accounted for, and a cell is read whole or refused. `reading` chains five stages:

    grid      a file becomes rows of cells
    layout    which sheet holds what, which row is the header, and which rows are data
    roles     what each column is for
    cells     what each cell says, and the unit of the times
    document  the keys of the JSON format
"""

# Here, so that `--help` can list them without importing any reader.
TIME_UNITS = ("minutes", "hours", "seconds", "hhmm", "plain")
# The sheet in which the example workbook explains itself.
HELP_SHEET = "How to fill this in"
