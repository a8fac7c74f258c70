"""The made-up data of the tutorials."""
