"""The algorithms that make samples of what a laboratory delivers."""
