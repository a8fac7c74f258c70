"""The algorithms of the toolbox's group "Analysis and validation", one to a file."""
