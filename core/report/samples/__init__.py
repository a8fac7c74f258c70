"""The report on prepared samples."""
