"""What each sample says of the true value at its place, and what is assumed of all values."""
