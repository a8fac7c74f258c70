"""Sequential simulation as a sparse triangular system.

With a fixed path, the kriging weights of sequential simulation depend on the geometry and the variogram, but not on
the values (Emery and Peláez, 2011). So they are solved once, into a *plan*, which is then run on many realizations.

`design` settles the choices and calls a planner: `lattice` or `general` for the nodes, and `scattered` for the
samples between them. `steps` defines the plan, `noise` makes its input, and `executor` runs it.
"""
