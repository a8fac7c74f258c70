"""Where to dig: the outline of least expected cost, and what it digs and leaves in each realization."""
