"""Plans in and out: JSON, tables, workbooks, DataFrames, GeoJSON, .sol and .res."""
