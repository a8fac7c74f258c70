"""A stack as a block model: the statistics of its blocks, and the formats that other programs read."""
