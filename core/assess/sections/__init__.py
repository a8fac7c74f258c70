"""Vertical sections: the line, the cut along it, and the holes beside it."""
