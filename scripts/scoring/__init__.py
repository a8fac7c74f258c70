"""The parts of scores.py: how well the results hold against known truths and published tables."""
