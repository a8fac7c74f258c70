"""Sequential simulation as a sparse triangular system: planners and the executor."""
