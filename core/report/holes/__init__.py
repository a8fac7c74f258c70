"""The report on drill holes."""
