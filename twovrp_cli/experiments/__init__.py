"""From a config to a study's list of runs, through workers, into a store."""
