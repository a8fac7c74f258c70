"""What comes before and after a simulation: variography, kriging, validation and risk."""
