"""The algorithms of the toolbox's group "3. Analyse", one to a file."""
