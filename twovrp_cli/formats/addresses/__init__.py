"""From addresses to coordinates, without a network. Start at `lookup`.

`spelling`, `numbers` and `readings` take the text of an address apart. `osm` reads the houses of a map, and `index`
keeps them. `on_map` finds an address there, with `locality` for its town and postcode, and `book` in the user's file.
"""
