"""What is believed about the variables. Simulation, kriging and cross-validation all ask this one model."""
