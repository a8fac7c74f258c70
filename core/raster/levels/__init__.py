"""The third dimension of a raster: its levels, and the ground above them."""
