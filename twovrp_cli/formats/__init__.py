"""The formats of instances and plans. Each reader gives a document with the keys of the JSON format."""
