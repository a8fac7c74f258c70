"""The parameters that several algorithms share: each one's id, label and help, and how a group of them is read."""
