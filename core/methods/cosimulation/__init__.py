"""The kinds of cosimulation."""
