"""The algorithms of the toolbox's group "4. Decide", one to a file."""
