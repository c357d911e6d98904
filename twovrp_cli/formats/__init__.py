"""Everything that reads or writes a file. Each reader gives a document with the keys of the JSON format."""
