"""The third coordinate of a run, and its unit."""
