"""What needs a window: the editors of parameters, the explorer and the commands of the menu."""
