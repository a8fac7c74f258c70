"""The parts of "Where to sample next" that read and write layers."""
