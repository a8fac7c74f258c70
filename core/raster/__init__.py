"""Reading rasters onto a grid, and writing them safely."""
