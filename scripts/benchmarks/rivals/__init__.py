"""The same simulations in other tools."""
