"""The dock that steps through a stack, and shows its cells and sections."""
