"""Plans in and out: JSON, CSV, GeoJSON and .sol."""
