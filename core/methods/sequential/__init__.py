"""Sequential Gaussian simulation of one variable, node by node (SGS) or in groups of nodes (GSGS)."""
