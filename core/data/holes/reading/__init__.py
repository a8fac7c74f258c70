"""Reading and checking the tables of drill holes."""
