"""The geostatistics, on NumPy and SciPy. Nothing here imports QGIS or Qt."""
