"""How far realizations are from their model, and which settings bring them closer."""
