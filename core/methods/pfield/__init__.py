"""Probability-field simulation."""
