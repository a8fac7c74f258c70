"""Grids, samples, polygons and settings."""
