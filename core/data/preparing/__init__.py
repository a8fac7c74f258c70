"""From a laboratory's table to a sample for each place and depth, with an account of every row."""
