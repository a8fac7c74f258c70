"""The algorithms of the toolbox's group "Simulation", one to a file."""
