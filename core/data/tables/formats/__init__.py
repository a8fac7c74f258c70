"""Reading a table from a file: delimited text, GSLIB, AGS4, RDB and workbooks. `files.py` is the way in."""
