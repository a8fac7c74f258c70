"""What reading and preparing samples costs."""
