"""The ways in which tables write a place: angles, points as text, and zones."""
