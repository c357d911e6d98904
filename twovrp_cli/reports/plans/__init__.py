"""The table and the picture of one plan."""
