"""The public functions that answer where to dig and where to sample next."""
