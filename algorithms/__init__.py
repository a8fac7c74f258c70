"""Everything that knows QGIS: the provider, its algorithms and their parameters."""
