"""Using the plugin as a new user would, in QGIS Desktop and through qgis_process."""
