"""Cosimulation of a variable with secondary rasters or with other variables, under each kind of cokriging."""
