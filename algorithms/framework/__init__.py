"""What the algorithms stand on: their base classes, the provider, help and translation."""
