"""The pictures of a vertical section, and its page."""
