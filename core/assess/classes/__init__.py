"""The assessments of classes, such as soil or rock types: the run report, cross-validation and areas by zone."""
