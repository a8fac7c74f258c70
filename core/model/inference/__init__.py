"""Inferring what the samples leave open: the transform, and the values that are only known as intervals."""
