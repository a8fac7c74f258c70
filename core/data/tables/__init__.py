"""Reading tables as people save them, and the values and places in their cells.

`formats/` turns a file into a `Table`, and `columns.py` turns a column's cells into numbers. `coordinates/` and
`places.py` find where each row lies. `results/` reads a column of measurements together with its flags, units and
detection limits. `points.py` joins places and values into samples.
"""
