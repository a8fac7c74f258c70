"""The algorithms of the toolbox's group "1. Prepare", one to a file."""
