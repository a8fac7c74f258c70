"""Decisions from realizations: where to dig, and where to sample next."""
