"""Writing vector results, and loading and styling all results."""
