"""Transforms from values in the data's units to the scores of a Gaussian variable, and back."""
