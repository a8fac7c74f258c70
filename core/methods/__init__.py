"""The simulation methods. Each is a class that extends `base.Method`."""
