"""Running another Processing algorithm on each realization."""
