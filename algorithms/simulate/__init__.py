"""The algorithms of the toolbox's group "2. Simulate", one to a file."""
