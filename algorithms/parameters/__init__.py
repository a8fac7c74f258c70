"""The definitions of parameters, with their help, shared among the algorithms."""
