"""Drill holes: from tables of collars, surveys and assays to composites in space. `prepare.py` is the way in."""
