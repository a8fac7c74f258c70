"""Classes as truncated Gaussian fields."""
