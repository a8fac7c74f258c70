"""The parts of generate.py, which writes the files that are derived from the code."""
