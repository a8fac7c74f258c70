"""The functions that show and export 3D results."""
