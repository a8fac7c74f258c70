"""Kriging at points and on tiles of a grid."""
