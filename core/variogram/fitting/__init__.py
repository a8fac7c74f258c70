"""Fitting variograms and coregionalizations to samples."""
