"""The public functions, which alone call the reports."""
