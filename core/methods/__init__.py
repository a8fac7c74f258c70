"""The simulation methods, each a class behind the protocol in `base`."""
