"""Judging models and summarizing realizations. These return data, and write no report."""
