"""Preparing drill holes from a script: the function, its result and its table."""
