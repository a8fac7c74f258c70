"""SGS and GSGS."""
