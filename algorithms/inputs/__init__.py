"""Reading parameter values and layers into what the core takes."""
