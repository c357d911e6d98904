"""The third stage: what each column is for.

`words` lists the words of each language, `table` the roles that they spell, and `columns` gives each column its role.
"""
