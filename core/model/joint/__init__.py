"""Models of several variables, and of a variable with secondary rasters."""
