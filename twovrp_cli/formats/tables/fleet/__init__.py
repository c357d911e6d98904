"""The table of vehicles that may go with a table of stops."""
