"""Preparing samples from a script: the function, its result and its files."""
