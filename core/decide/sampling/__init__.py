"""Where new samples would tell the most."""
