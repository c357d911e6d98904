"""Every jitted line. Arrays in, arrays out: no clock, no printing."""
