"""Models of one variable whose mean, variance, anisotropy, rock type or whole distribution varies over the grid."""
