"""Conditioned Gaussian fields, and their exact covariance."""
