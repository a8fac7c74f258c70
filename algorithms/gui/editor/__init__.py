"""The variogram editor of the algorithm dialogs."""
