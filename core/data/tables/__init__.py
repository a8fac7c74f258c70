"""Tables as people save them, and the values and places in their cells."""
