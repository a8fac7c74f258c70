"""From a laboratory's table to a sample for each place and depth, with an account of every row.

`prepare.py` runs the steps, and is the file to read first.
"""
