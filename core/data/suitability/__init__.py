"""Whether the samples can bear the map that is asked of them."""
