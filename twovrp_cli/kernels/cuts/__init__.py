"""Sets of nodes whose border a fractional plan crosses too seldom: the separation behind `--prove`."""
