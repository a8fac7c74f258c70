"""The assessments of classes."""
