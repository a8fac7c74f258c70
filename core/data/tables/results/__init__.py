"""What the columns of a table of results are for, and what each row of it reports."""
