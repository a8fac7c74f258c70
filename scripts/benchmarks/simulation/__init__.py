"""What simulating costs, by method, size and number of samples."""
