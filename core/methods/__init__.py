"""The simulation methods, each built on a plan."""
