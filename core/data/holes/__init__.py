"""Drill holes: their tables, their paths and their composites."""
