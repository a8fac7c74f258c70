"""From the data's units to a Gaussian variable and back."""
