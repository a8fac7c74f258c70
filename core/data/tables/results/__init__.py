"""Reading a laboratory's results: what each column of a table is for, and what each row of it reports.

`layout.py` gives each column a role, such as "unit" or "flag", by the names in `roles.py` and by its cells.
`companions.py` decides which of those columns belong to which column of values. `readings.py` reads a value together
with them, and `measured.py` brings the rows to one unit. `fields.py` picks the columns that an algorithm needs.
"""
